/** Exponential, power and semidefinite cones in CBF and SDPA. */

import { formatProblem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { CONIC_CBF, edit, SDPA } from './samples.js';
import { meaning, optimum, parse, refusal } from './support.js';

const meaningOf = async (text) => meaning((await parse(text)).problem);

describe('CBF', () => {
  // Three scalars, a triangle of three, and two that the long dual power cone adds.
  const row = (entries, constant = 0) => [...Object.assign(Array(8).fill(0), entries), constant];

  test('means what the format says', async () => {
    const { f, cones, conics, integers } = await meaningOf(CONIC_CBF);
    expect([f, integers]).toEqual([[0, 0, 0, 0, 3, 0, 0, 0], [2]]);
    expect(cones).toEqual([{ plain: [row({ 6: 1 }), row({}), row({})] }]);
    expect(conics).toEqual([
      { kind: 'power', alphas: [0.25], rows: [row({ 0: 1 }), row({ 1: 1 }), row({ 2: 1 })] },
      {
        kind: 'exponential',
        rows: [row({}, -6), row({ 0: 3 }), row({ 4: 4 }), row({ 1: -4, 2: 5 }, 7), row({ 2: -5 }), row({})],
      },
      {
        kind: 'power',
        alphas: [0.5, 0.5],
        rows: [row({}), row({}), row({ 7: 1 }), row({ 7: 1 }), row({}), row({ 6: 1 })],
      },
      { kind: 'semidefinite', order: 2, rows: [row({ 3: 1 }), row({ 4: 1 }), row({ 5: 1 })] },
      { kind: 'semidefinite', order: 2, rows: [row({}), row({ 1: 8 }), row({}, -9)] },
    ]);
  });

  /** The best value of x, which stands at `place` in a cone whose other entries are constants. */
  function best(sense, domain, entries, place, weights = []) {
    const table = domain.startsWith('@')
      ? [`${domain.slice(3)}CONES`, `1 ${weights.length}`, weights.length, ...weights]
      : [];
    const rows = ['CON', `${entries.length} 1`, `${domain} ${entries.length}`, 'ACOORD', 1, `${place} 0 1`];
    const constants = ['BCOORD', entries.length, ...entries.map((value, i) => `${i} ${value}`)];
    const head = ['VER', 3, ...table, 'OBJSENSE', sense, 'VAR', '1 1', 'F 1', 'OBJACOORD', 1, '0 1'];
    return optimum([...head, ...rows, ...constants].join('\n'));
  }

  test.each([
    ['MIN', 'EXP', [0, 2, 3], 0, [], 2 * Math.exp(1.5)],
    ['MIN', 'EXP*', [0, 2, -3], 0, [], 3 * Math.exp(2 / -3 - 1)],
    ['MAX', '@0:POW', [5, 3, 0], 2, [7], 4],
    ['MAX', '@0:POW', [2, 3, 5, 7, 11, 0], 5, [1, 2, 3, 1, 3], (2 * 9 * 125 * 7 * 1331) ** 0.1],
    ['MAX', '@0:POW', [5, 5, 5, 0, 3], 3, [1, 2, 3], 4],
    ['MIN', '@0:POW', [0, 1], 0, [1, 1], 0],
    ['MAX', '@0:POW*', [2, 3, 5, 0], 3, [1, 1, 2], (8 * 12 * 100) ** 0.25],
  ])('%s within %s %j', async (sense, domain, entries, place, weights, value) => {
    expect(await best(sense, domain, entries, place, weights)).toBeCloseTo(value, 4);
  });

  test('is written back with its matrix variable', async () => {
    const text =
      'VER\n1\nOBJSENSE\nMIN\nPSDVAR\n1\n2\nCON\n1 1\nL= 1\nOBJFCOORD\n1\n0 1 0 1.5\nFCOORD\n1\n0 0 1 1 2\n';
    const written = formatProblem((await parse(text)).problem, 'cbf');
    expect(written.replace(/^#.*\n|^\n/gm, '')).toBe(text);
  });

  test.each([
    ['@0:POW 3', '@1:POW 3', 'no section POWCONES before it declares @1:POW'],
    ['EXP 3', 'EXP 4', 'a cone EXP has a size of 3'],
    ['POW* 5', 'POW* 2', 'a cone @0:POW* has a size of 3 or more'],
    ['1 2\n2\n1', '1 2\n2\n0', "a power cone's weight is positive"],
    ['1 2\n2\n', '1 3\n2\n', 'POWCONES declares 3 weights, but its cones have 2'],
    ['0 1 0 1.5', '0 2 0 1.5', 'OBJFCOORD names entry (2, 0) of matrix variable 0, but it has the order 2'],
    ['0 1 1 9', '1 1 1 9', 'DCOORD names matrix row 1, but PSDCON declares 1 matrix row'],
    ['1\n0 1 1 0 8', '2\n0 1 1 0 8\n0 1 0 1 8', "a matrix's entry comes a second time"],
  ])('with %j as %j is refused', async (piece, replacement, cause) => {
    expect(await refusal(parse(edit(CONIC_CBF, piece, replacement)))).toContain(cause);
  });
});

describe('SDPA', () => {
  test('subtracts F₀, and makes rows of a diagonal block', async () => {
    expect(await meaningOf(SDPA)).toMatchObject({
      f: [150, -0.25],
      atMost: [
        [-5, 0, 0],
        [0, -6, -4],
      ],
      conics: [
        {
          kind: 'semidefinite',
          order: 2,
          rows: [
            [2, 0, 0],
            [0, 0, -1],
            [0, 3, 0],
          ],
        },
      ],
      lb: [-Infinity, -Infinity],
    });
  });

  test.each([
    ['no comment', SDPA.replace(/^.*\n/, '')],
    ['costs over two lines', edit(SDPA, '150.0 -0.25', '{+150.0,\n-0.25} = c')],
    ['the lower triangle', edit(SDPA, '0 1 1 2', '0 1 2 1')],
    ['explicit zeros', `${SDPA}1 2 1 2 0.0\n`],
  ])('with %s is the same', async (_, text) => {
    expect(await meaningOf(text)).toEqual(await meaningOf(SDPA));
  });

  test("has SCIP-SDP's integers", async () => {
    expect((await meaningOf(`${SDPA}*INTEGER\n*2\n`)).integers).toEqual([1]);
  });

  test.each([
    ['{2, -2}', '{2, 0}', "line 4: a block's size is a whole number other than 0"],
    ['-0.25', '-0.25 7', 'line 5: the line has more costs than the 2'],
    ['2 1 2 2 3', '3 1 2 2 3', 'line 8: there is no matrix 3'],
    ['2 1 2 2 3', '2 1 2 3 3', 'line 8: there is no column 3'],
    ['2 1 2 2 3', '2 1 2 2 3,5', 'line 8: an entry is a matrix, a block'],
    ['2 1 2 2 3', '0 1 2 1 -1', 'line 8: the entry comes a second time'],
    ['1 2 1 1 5', '1 2 1 2 5', 'line 10: block 2 is 2 inequalities'],
  ])('with %j as %j is refused', async (piece, replacement, cause) => {
    expect(await refusal(parse(edit(SDPA, piece, replacement)))).toContain(cause);
  });
});
