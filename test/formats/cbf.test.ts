import { describe, expect, test } from 'vitest';
import { CBF, edit } from './samples.js';
import { meaning, read, refusal } from './support.js';

/** A constraint on the sample's eight variables. */
const row = (entries, constant) => [...Object.assign(Array(8).fill(0), entries), constant];
const withIntegers = edit(CBF, 'CON\n', 'INT\n2\n0\n1\n\nCON\n');

test('every domain means what the format says, with b added to the row', async () => {
  expect(meaning(await read('a.cbf', CBF))).toEqual({
    sense: 'max',
    f: [150, 0, 0, 0, 0, 0, 0, -0.25],
    H: null,
    offset: 2.5,
    atMost: [row({ 1: -3 }, 20), row({ 2: 4 }, -30), row({ 3: 5 }, Infinity)],
    equal: [row({ 0: 1.5, 1: 2 }, -10)],
    cones: [
      { plain: [row({ 4: 1 }, 0), row({ 5: 1 }, 0)] },
      { rotated: [row({ 6: 1 }, 0), row({ 7: 1 }, 0)] },
      { plain: [row({ 4: 6 }, -50), row({ 0: 7 }, 0)] },
      { rotated: [row({ 1: 8 }, 0), row({}, -60.5), row({ 5: 9.5 }, 0)] },
    ],
    lb: [-Infinity, 0, -Infinity, 0, -Infinity, -Infinity, -Infinity, -Infinity],
    ub: [Infinity, Infinity, 0, 0, Infinity, Infinity, Infinity, Infinity],
    names: null,
  });
});

test('only VER, OBJSENSE and VAR are needed', async () => {
  const problem = await read('a.cbf', 'VER\n1\nOBJSENSE\nMIN\nVAR\n1 1\nL+ 1');
  expect(meaning(problem)).toMatchObject({ sense: 'min', f: [0], lb: [0], atMost: [], equal: [], cones: [] });
});

test.each([
  ['version 1', edit(CBF, 'VER\n3', 'VER\n1')],
  ['version 2', edit(CBF, 'VER\n3', 'VER\n2')],
  ['a second instance', `${CBF}\nCHANGE\nOBJACOORD\n1\n0 7\n`],
  ['a comment within a list', edit(CBF, '0 1 2\n', '# note\n0 1 2\n')],
  ['lower case', CBF.toLowerCase()],
  ['indices written as floats', edit(CBF, '8 5 9.5', '8.0 5e+00 9.5')],
  ['an empty INT', edit(CBF, 'CON\n', 'INT\n0\nCON\n')],
])('%s changes nothing', async (_, text) => {
  expect(await read('a.cbf', text)).toEqual(await read('a.cbf', CBF));
});

describe('integer marks', () => {
  test('are refused, with the remedy', async () => {
    expect(await refusal(read('a.cbf', withIntegers))).toMatch(
      /^INTEGER_VARIABLES a.cbf, line 17: .*--relax/,
    );
  });

  test('are dropped by relax', async () => {
    expect(await read('a.cbf', withIntegers, { relax: true })).toEqual(await read('a.cbf', CBF));
  });

  test('are checked even so', async () => {
    const text = edit(withIntegers, 'INT\n2', 'INT\n3');
    expect(await refusal(read('a.cbf', text, { relax: true }))).toContain(
      'INT declares 3 entries, but has only 2',
    );
  });
});

test.each([
  ['QR 3', 'SVECPSD 3', 24, 'SVECPSD is not supported'],
  ['VER\n3', 'VER\n4', 3, 'the file is CBF version 4'],
])('%j as %j is beyond the solver, by name', async (piece, replacement, line, cause) => {
  const text = edit(CBF, piece, replacement);
  expect(await refusal(read('a.cbf', text))).toContain(`FILE_UNSUPPORTED a.cbf, line ${line}: ${cause}`);
});

test.each([
  ['VER\n3\n', '', 3, 'a CBF file starts with VER'],
  ['OBJSENSE\nMAX\n', '', 51, 'the file ends without the section OBJSENSE'],
  ['MAX', 'UP', 6, 'OBJSENSE needs MIN or MAX'],
  ['8 6', '9 6', 9, 'VAR declares 9 variables, but its domains hold 8'],
  ['L+ 1', 'L* 1', 11, "'L*' is not one of the domains"],
  ['QR 2', 'QR 1', 15, 'a cone QR has a size of 2 or more'],
  ['7 -0.25', '8 -0.25', 29, 'OBJACOORD names variable 8, but VAR declares 8 variables'],
  ['7 -0.25', '0 -0.25', 29, 'OBJACOORD gives variable 0 a second time'],
  ['7 -0.25', '7 -0,25', 29, "'-0,25' is not a number; write a decimal point"],
  ['7 -0.25', '7 \u22120.25', 29, "'\u22120.25' is not a number; write a minus sign"],
  ['7 -0.25', '7 NaN', 29, "'NaN' is not a number"],
  ['7 -0.25', '7 1e999', 29, "'1e999' is not a finite number"],
  ['7 -0.25', '-1 -0.25', 29, "'-1' is not a whole number"],
  ['7 -0.25', '6.5 -0.25', 29, "'6.5' is not a whole number"],
  ['OBJBCOORD', 'OBJCCOORD', 31, "'OBJCCOORD' is not a keyword of CBF"],
  ['OBJBCOORD', 'OBJACOORD', 31, 'the section OBJACOORD comes a second time'],
  ['\nACOORD\n9', '\nACOORD\n10', 46, "ACOORD declares 10 entries, but has only 9 before 'BCOORD'"],
  [
    '\nACOORD\n9',
    '\nACOORD\n8',
    44,
    "expected a keyword alone on its line, but found '6 1 8'; ACOORD declares only 8",
  ],
  ['8 5 9.5', '9 5 9.5', 36, 'ACOORD names row 9, but CON declares 9 rows'],
  ['8 5 9.5', '8 5 9 5', 36, 'an entry of ACOORD is a row, a variable and a number'],
  ['6 1 8', '0 1 8', 44, 'ACOORD gives row 0, variable 1 a second time'],
  ['7 60.5\n', '', 52, 'the file is cut short: BCOORD declares 6 entries, but has only 5'],
])('%j as %j is refused with its line and cause', async (piece, replacement, line, cause) => {
  const text = edit(CBF, piece, replacement);
  expect(await refusal(read('a.cbf', text))).toContain(`FILE_SYNTAX a.cbf, line ${line}: ${cause}`);
});

describe("coneprog's own comments", () => {
  const noted = (notes, rows = '0 0 1') =>
    `${notes}\nVER\n1\nOBJSENSE\nMIN\nVAR\n1 1\nF 1\nCON\n1 1\nL+ 1\nACOORD\n1\n${rows}\nBCOORD\n1\n0 -3\n#:coneprog-end\n`;

  test('turn a row back into a bound', async () => {
    expect(meaning(await read('a.cbf', noted('#:coneprog-bounds 1')))).toMatchObject({ lb: [3], atMost: [] });
    expect(meaning(await read('a.cbf', noted('')))).toMatchObject({ lb: [-Infinity], atMost: [[-1, -3]] });
  });

  test('leave a row that was edited into something else', async () => {
    const problem = await read('a.cbf', noted('#:coneprog-bounds 1', '0 0 2'));
    expect(meaning(problem)).toMatchObject({ lb: [-Infinity], atMost: [[-2, -3]] });
  });

  test.each(['#:coneprog-bounds x', '#:coneprog-name 3', '#:coneprog-options {"maxIteration": 1}'])(
    'are refused when damaged: %s',
    async (note) => {
      expect(await refusal(read('a.cbf', noted(note)))).toMatch(/^FILE_SYNTAX a.cbf, line 1: .* is damaged/);
    },
  );
});
