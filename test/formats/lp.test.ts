import { describe, expect, test } from 'vitest';
import { edit, LP } from './samples.js';
import { meaning, optimum, parse, read, refusal } from './support.js';

const meaningOf = async (text) => meaning((await parse(text)).problem);
const small = (objective, rest = '') => `Minimize\n obj: ${objective}\nSubject To\n${rest}\nEnd\n`;

test('every row and bound means what the format says', async () => {
  const { problem, warnings } = await parse(LP);
  expect(meaning(problem)).toEqual({
    sense: 'max',
    f: [150, -0.25, 0, 0],
    H: [
      [-4, 1, 0, 0],
      [1, -3, 0, 0],
      [0, 0, 0, 0],
      [0, 0, 0, 0],
    ],
    offset: 2.5,
    atMost: [
      [1.5, 0, 5, 0, 10],
      [0, -2, 0, -1, -20],
      [-1, 0, 4, 0, 40],
      [1, 0, -4, 0, -32],
    ],
    equal: [[0, 3, 0, -1, 30]],
    cones: [
      {
        plain: [
          [0, 0, 0, 0, -3],
          [1, 0, 0, 0, 0],
          [0, 1, 0, 0, 0],
        ],
      },
    ],
    lb: [0, -1, 2, -Infinity],
    ub: [4.5, Infinity, 2, Infinity],
    names: ['x', 'y', 'z', 'w'],
  });
  expect(problem).toMatchObject({
    inequalityNames: ['limit', 'demand', 'band', 'band'],
    equalityNames: ['balance'],
    socNames: ['disc'],
  });
  expect(warnings).toEqual([]);
});

test.each([
  ['no blanks within lines', LP.replace(/^ .*[<=^].*/gm, (line) => line.replaceAll(' ', ''))],
  ['a line for each term', LP.replace(/ (?=[+-] |[<>]?= \d+\n)/g, '\n')],
  ['short keywords', edit(edit(edit(LP, 'Maximize', 'MAX'), 'Subject To', 's.t.'), 'Bounds', 'bound')],
  ['data beside keywords', LP.replace(/(Maximize|Subject To|Bounds)\n/g, '$1')],
  ['no labels', LP.replace(/\w+:/g, '')],
  ['blanks before colons', LP.replaceAll(':', ' :')],
  ['labels that are keywords', edit(edit(LP, 'limit', 'end'), 'demand', '2-st')],
  ['other comparisons', LP.replaceAll('<=', '=<').replaceAll('>=', '>').replaceAll(' = ', ' == ')],
  ['comments after data', LP.replaceAll('\n', ' \\ End: 3 x\n')],
  ['a constant on the left', edit(LP, '5 z <= 10', '5 z + 3 <= 13')],
  ['the limit on the left', edit(LP, '2 y + w >= 20', '20 <= 2 y + w')],
  ['a falling range', edit(LP, '32 <= 4 z - x <= 40', '40 >= 4 z - x >= 32')],
  ['two signs and a star', edit(LP, '-0.25 y', '+ -0.25 * y')],
  [
    'a minus before brackets',
    edit(LP, '+ [ - 4 x^2 + 2 x * y - 3 y ^ 2 ]', '- [ 4 x * x - 2 y * x + 3 y^2 ]'),
  ],
  ['infinite bounds', edit(edit(LP, 'w free', '-Infinity <= w <= +inf'), '-1 <= y', '-1 <= y <= 1e30')],
  ['empty sections', edit(LP, 'End', 'bin\ngen\nsemi\nsos\nend')],
  ['lazy constraints', edit(LP, ' disc', 'Lazy Constraints\n disc')],
])('%s changes nothing', async (_, text) => {
  expect(await meaningOf(text)).toEqual(await meaningOf(LP));
});

test.each([
  ['2e1x + 3e + 4d1 - 5e+y', { x: 20, e: -2, d1: 4, y: 1 }],
  ['x[1,2] - 2 ship[New-York,a+b] + f(-1)-g', { 'x[1,2]': 1, 'ship[New-York,a+b]': -2, 'f(-1)': 1, g: -1 }],
  ['inflow + 2 nano + ~r_3 + größe + free', { inflow: 1, nano: 2, '~r_3': 1, größe: 1, free: 1 }],
  ['st + 2 end\n + bin', { st: 1, end: 2, bin: 1 }],
])('the objective %j has its names', async (objective, costs) => {
  expect(await meaningOf(small(objective))).toMatchObject({
    names: Object.keys(costs),
    f: Object.values(costs),
  });
});

test.each([
  ['\\ SCIP STATISTICS\n', '+1 2nd -3 a-b'],
  ['\\ LP format - for model browsing.\n', '2nd - 3 a-b'],
  ['\\* by_pulp *\\\n', '1 2nd - 3 a-b'],
])('after %j, a name may start with a digit or hold a minus', async (heading, objective) => {
  const { problem, warnings } = await parse(heading + small(objective));
  expect(meaning(problem)).toMatchObject({ names: ['2nd', 'a-b'], f: [1, -3] });
  expect(warnings).toEqual([expect.stringContaining("'2nd' is taken as one name")]);
});

test.each([
  ['indented, as by HiGHS', 'bounds\n end <= 4\n bin free\ngen\n bin\n end\nbin\n gen'],
  ['unindented, as by PuLP', 'Bounds\nend <= 4\nbin free\nGenerals\nbin\nend\nBinaries\ngen'],
])('variables spelt as keywords may stand in lists, %s', async (_, sections) => {
  expect(await meaningOf(small('bin + end + gen', sections))).toMatchObject({
    lb: [-Infinity, 0, 0],
    ub: [Infinity, 4, 1],
    integers: [0, 1, 2],
  });
});

test.each([
  [
    'an empty objective and row',
    'min\n obj:\nst\n c: <= 3\n d: 0 >= -1\n x <= 2\nend',
    {
      atMost: [
        [0, 3],
        [0, 1],
        [1, 2],
      ],
    },
  ],
  ['no rows', 'min\n 2 x - 4\nbounds\n 1 <= x\nend', { f: [2], offset: -4, lb: [1] }],
  [
    'a row without a limit',
    small('x', ' x <= 1e+100\n x >= -inf'),
    {
      atMost: [
        [1, Infinity],
        [-1, Infinity],
      ],
    },
  ],
  ['a fixed binary', small('x + y', 'Bounds\n x = 0\n y free\nBinary\n x y'), { lb: [0, 0], ub: [0, 1] }],
])('%s reads', async (_, text, expected) => {
  expect(await meaningOf(text)).toMatchObject(expected);
});

test.each([
  [small('x', 'Bounds\n x <= -2'), { lb: [0], ub: [-2] }, /^line 5: 'x' has only the upper bound -2/],
  [small('x', 'Bounds:\n x >= -2'), { lb: [0] }, /^line 4: 'Bounds:' is taken as a row's name/],
  [small('x + 2 x'), { f: [3] }, /^line 2: 'x' comes a second time/],
  [small('[ 3 x^2 ]'), { H: [[6]] }, /^line 2: .*no '\/ 2'/],
  [small('x', 'Integers\n x'), { ub: [Infinity], integers: [0] }, /^line 5: the integer variable 'x'/],
  [small('x', 'Generals\n X'), { integers: [1] }, /^line 5: 'X' is under Generals, but nowhere before/],
])('%j is read with a warning', async (text, expected, warning) => {
  const { problem, warnings } = await parse(text);
  expect(meaning(problem)).toMatchObject(expected);
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

describe('integers', () => {
  test('are refused without an option', async () => {
    expect(await refusal(read('a.lp', small('x', 'Binary\n x')))).toMatch(
      /^INTEGER_VARIABLES a.lp, line 5: /,
    );
  });

  test.each([
    ['Bounds\n 2.5 <= x <= 8\nSemi-continuous\n x', 2.5],
    ['Bounds\n 2.5 <= x <= 8\ngen\n x\nsemi\n x', 3],
    ['Bounds\n x <= 8\nSemi Integers\n x > 2.5', 3],
  ])('switch a variable with %j', async (sections, least) => {
    expect(await optimum(small('x', ` x >= 1\n${sections}`))).toBeCloseTo(least, 5);
    expect(await optimum(small('x', sections))).toBeCloseTo(0, 5);
  });
});

test.each([
  ['End\n', '', 14, 'the file is cut short: it ends without End'],
  ['Maximize', 'Maximal', 2, 'expected Minimize or Maximize'],
  ['Subject To', 'Subject Too', 4, "expected '+', '-' or a section"],
  ['1.5 x + 5 z', '1.5 x 5 z', 5, "expected '+', '-', '<='"],
  ['1.5 x', '1,5 x', 5, "',5' is not a name; write a decimal point"],
  ['<= 10', '<= 1,5', 5, "expected the end of the row, but found ',5'; write a decimal point"],
  ['<= 10', '<= 10 w', 5, "expected the end of the row, but found 'w'"],
  ['<= 10', '<= w', 5, "expected a number, but found 'w'; variables belong on the left"],
  ['5 z', '5 (z + w)', 5, "'(z' is not a name; multiply out"],
  ['5 z', '5\u00a0z', 5, "'\\u{a0}z' is not a name"],
  ['5 z', '1.2.3 z', 5, "'1.2.3' is not a number"],
  ['5 z', '1e999 z', 5, "'1e999' is not a finite number"],
  ['= 30', '= inf', 7, "the row's limit is Infinity"],
  ['x <= 40', 'x >= 40', 8, "a range has '<=' on both sides"],
  ['[ x^2', '[ x^3', 9, 'expected the power 2'],
  ['[ x^2', '[ x', 9, "expected '^ 2' or '*' within brackets"],
  ['] / 2', '] / 3', 3, 'expected the divisor 2'],
  [
    ' x <= 4.5',
    ' 2 x <= 9',
    11,
    "expected '<=', '>=' or '=', but found 'x <= 9'; a bound is on one variable",
  ],
  [' x <= 4.5', ' x >= 1e30', 11, 'the lower bound is 1e+30, which counts as infinite'],
  ['Bounds', 'End\nBounds', 11, 'the section Bounds comes after End'],
])('%j as %j is refused with its line and cause', async (piece, replacement, line, cause) => {
  expect(await refusal(read('a.lp', edit(LP, piece, replacement)))).toContain(
    `FILE_SYNTAX a.lp, line ${line}: ${cause}`,
  );
});

test.each([
  ['End', 'SOS\n s: S1:: x:1 y:2\nEnd', 'special ordered sets'],
  ['End', 'General Constraints\n g: z = MAX ( x , y )\nEnd', 'General Constraints is not supported'],
  ['1.5 x + 5 z', 'w = 1 -> x', 'indicator constraints'],
  ['Maximize', 'Maximize multi-objectives', 'several objectives'],
  ['Maximize', 'max:', "lp_solve's own"],
])('%j as %j is refused rather than skipped', async (piece, replacement, cause) => {
  expect(await refusal(read('a.lp', edit(LP, piece, replacement)))).toMatch(
    new RegExp(`^FILE_UNSUPPORTED .*${cause}`),
  );
});
