/** How cones reach an LP or MPS file. */

import { expect, test } from 'vitest';
import { meaning, optimum, parse, refusal } from './support.js';

const lp = (objective, rows, bounds = '') =>
  `max\n ${objective}\nst\n q: ${rows}\nbounds\n x free\n${bounds}\nend`;
const mps = (sections, rhs = 0) =>
  `OBJSENSE MAX\nROWS\n N C\n L Q\nCOLUMNS\n X C 1\n U C 0\n V C 0\nRHS\n B Q ${rhs}\nBOUNDS\n UP B U 2\n UP B V 9\n${sections}\nENDATA`;

test.each([
  ['a disc', lp('x + y', '[ x^2 + y^2 ] <= 8'), 4],
  ['a disc, negated', lp('x + y', '[ - x^2 - y^2 ] >= -8'), 4],
  ['a singular form', lp('x - y', '[ x^2 - 2 x * y + y^2 ] <= 9'), 3],
  ['a parabola', lp('2 x - y', '[ x^2 ] - y <= 0'), 1],
  ['a cone', lp('x', '[ x^2 - 4 t^2 ] <= 0', ' t <= 3'), 6],
  ['a cone with cross terms', lp('x + y', '[ x^2 + x * y + y^2 - 3 t^2 ] <= 0', ' t <= 1'), 2],
  ['a cone with a negative head', lp('x', '[ x^2 - t^2 ] <= 0', ' -3 <= t <= 0'), 3],
  ['a cone whose sign is a row', lp('x', '[ x^2 - t^2 ] <= 0\n 2 t >= 0', ' -inf <= t <= 3'), 3],
  ['a hyperboloid', lp('x', '[ x^2 - t^2 ] <= -9', ' t <= 5'), 4],
  ['a cone about another centre', lp('x', '[ x^2 - t^2 ] - 0.2 x <= -0.01', ' t <= 5'), 5.1],
  ['a rotated cone', lp('x', '[ x^2 - 2 u * v ] <= 0', ' u <= 2\n v <= 9'), 6],
  ['a hyperbola', lp('- u - 4 v', '[ u * v ] >= 9'), -12],
  ['a row without a limit', lp('x', '[ - x^2 ] <= 1e30', ' x <= 2'), 2],
  ['QCMATRIX, which has no half', mps('QCMATRIX Q\n X X 1', 16), 4],
  ['QSECTION, which has one', mps('QSECTION Q\n X X 2', 16), 4],
  ['QCMATRIX with both triangles', mps('QCMATRIX Q\n X X 1\n U V -1\n V U -1'), 6],
  ['QSECTION with one triangle', mps('QSECTION Q\n X X 2\n V U -2'), 6],
  ['QSECTION on the objective', mps('QSECTION C\n X X -2'), 0.25],
  ['CSECTION QUAD', mps('CSECTION K 0.0 QUAD\n U\n X'), 2],
  ['CSECTION RQUAD, beside another', mps('CSECTION K 0 RQUAD\n U\n V\n X\nCSECTION L QUAD\n V\n X'), 6],
])('%s has its optimum', async (_, text, value) => {
  expect(await optimum(text)).toBeCloseTo(value, 4);
});

test("CSECTION has MOSEK's exponential and power cones", async () => {
  const { problem } = await parse(mps('CSECTION E 0 PEXP\n X\n U\n V\nCSECTION P 0.25 PPOW\n X\n U\n V'));
  const [x, u, v] = [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, 0],
  ];
  expect(meaning(problem).conics).toEqual([
    { kind: 'exponential', rows: [v, u, x] },
    { kind: 'power', alphas: [0.25], rows: [x, u, v] },
  ]);
  expect(problem.coneNames).toEqual(['E', 'P']);
});

test.each([
  ['[ x^2 ] = 4', '', 'it has a limit on both sides'],
  ['1 <= [ x^2 ] <= 4', '', 'it has a limit on both sides'],
  ['[ x^2 ] >= 4', '', "t in x'Qx ≤ t² needs a lower bound of 0"],
  ['[ y^2 - x * v ] <= 0', '', "u and v in x'Qx ≤ 2uv need a lower bound of 0"],
  ['[ x^2 - t^2 ] <= 1', '', 'it must be convex'],
  ['[ x^2 - t^2 ] + y <= 0', '', 'it must be convex'],
  ['[ x^2 - t^2 - u^2 ] <= 0', '', 'it must be convex'],
  ['[ x^2 + 3 x * y + y^2 ] <= 1', '', 'it must be convex'],
  ['[ u * v ] <= 1', '', 'it must be convex'],
  ['[ x^2 + u * v ] <= 0', '', 'it must be convex'],
])('%j is refused by its name', async (row, bounds, cause) => {
  expect(await refusal(parse(lp('x', row, bounds)))).toContain(
    `NOT_CONVEX the text, line 4: the quadratic row 'q' is not convex: ${cause}`,
  );
});

test.each([
  ['CSECTION K 0 PEXP\n X\n U', "line 14: the cone 'K' needs 3 variables, but has 2"],
  ['CSECTION K 1.5 PPOW\n X\n U', "line 14: a power cone's exponent lies between 0 and 1"],
  ['CSECTION K 0 CUBE\n X', "line 14: 'CUBE' is not one of the cones"],
  ['QCMATRIX R\n X X 1', "line 14: the row 'R' is not in ROWS"],
  [
    'QCMATRIX Q\n X X 1\nQSECTION Q\n U U 1',
    "line 16: the file has both QCMATRIX and QSECTION for the row 'Q'",
  ],
])('%j is refused', async (sections, cause) => {
  expect(await refusal(parse(mps(sections)))).toContain(cause);
});
