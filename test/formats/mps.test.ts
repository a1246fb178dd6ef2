import { formatProblem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { edit, MPS, QPS } from './samples.js';
import { meaning, optimum, parse, read, refusal } from './support.js';

const meaningOf = async (text, options?) => meaning(await read('a.mps', text, options));

/** One variable X and one row R of this type, with further sections. */
const single = (type, sections) => `ROWS\n N COST\n ${type} R\nCOLUMNS\n X R 1\n${sections}\nENDATA\n`;

test('every row and bound means what the format says', async () => {
  expect(await meaningOf(MPS)).toEqual({
    sense: 'max',
    f: [150, 0, -0.25, 0, 0, 0],
    H: null,
    offset: 2.5,
    atMost: [
      [1.5, 0, 0, 5, 0, 0, 10],
      [0, -2, 0, 0, -6, 0, -20],
      [0, 0, 4, 0, 0, 0, 40],
      [0, 0, -4, 0, 0, 0, -32],
    ],
    equal: [[0, 3, 0, 0, 0, 7, 30]],
    cones: [],
    lb: [0, -1, 2, -Infinity, -Infinity, 0],
    ub: [4.5, Infinity, 2, Infinity, Infinity, Infinity],
    names: ['X1', 'X2', 'X3', 'X4', 'X5', 'X6'],
  });
});

test.each([
  ['free form', MPS.replace(/ +/g, ' ')],
  ['free form without indents', MPS.replace(/^ +/gm, '')],
  ['indented headers', MPS.replace(/^/gm, '  ')],
  ['vectors without names', MPS.replace(/(?<= )(RHS|RNG|BND)/g, '   ')],
  ['OBJSENSE on one line', edit(MPS, 'OBJSENSE\n    MAX', 'OBJSENSE MAXIMIZE')],
  ['keywords in lower case', MPS.replace(/^[A-Z]+|^ [A-Z]{1,2} /gm, (word) => word.toLowerCase())],
  ['OBJSENSE before NAME', `OBJSENSE\n MAX\n${edit(MPS, 'OBJSENSE\n    MAX\n', '')}`],
  ['a comment that OBJSENSE overrules', `*SENSE:Minimize\n${MPS}`],
  ['a vector named with a star', MPS.replace(/(?<= )RHS/g, '*RHS*')],
  ['indented comments', MPS.replace(/^ +X3/m, '  * step 3\n  *** X3 follows\n$&')],
  [
    'comments after data',
    MPS.replace(/^ .*[\d]$| L {2}BAND/gm, '$& *see below').replace('FR BND       X4 *', 'FR BND X4 $'),
  ],
  ['no NAME', edit(MPS, 'NAME          SAMPLE\n', '')],
  ['a comment after a dollar sign', edit(MPS, 'UNUSED              99', 'UNUSED              99   $ idle')],
  ['a value after a bound that takes none', edit(MPS, 'FR BND       X4', 'FR BND       X4  0')],
  [
    'a column in two places',
    edit(edit(MPS, '   LIMIT              1.5', ''), '\nRHS', '\n    X1 LIMIT 1.5\nRHS'),
  ],
  ['an alternative right-hand side', edit(MPS, 'RANGES', '    OTHER     BAND                41\nRANGES')],
  ['text after ENDATA', `${MPS}Saved on Monday\n`],
])('%s changes nothing', async (_, text) => {
  expect(await meaningOf(text)).toEqual(await meaningOf(MPS));
});

test('in fixed columns a name may hold blanks', async () => {
  const text = MPS.replaceAll('X1 ', 'X 1')
    .replaceAll('LIMIT', 'L M T')
    .replace(/(?<= )RHS/g, '   ');
  const plain = await meaningOf(MPS);
  expect(await meaningOf(text)).toEqual({ ...plain, names: plain.names.with(0, 'X 1') });
});

test('OBJNAME chooses among the N rows', async () => {
  const text = edit(MPS, 'ROWS', 'OBJNAME\n    UNUSED\nROWS');
  expect(await meaningOf(text)).toMatchObject({ f: [99, 0, 0, 0, 0, 0], offset: 0 });
});

test('a file without an N row has no objective', async () => {
  expect((await meaningOf('ROWS\n E R\nCOLUMNS\n X R 2\nENDATA')).f).toEqual([0]);
});

test('thousands of names stay apart', async () => {
  const indices = [...Array(3000).keys()];
  const columns = indices.map((j) => ` C${j} COST ${j}\n`).join('');
  const bounds = indices.map((j) => ` UP B C${2999 - j} ${2999 - j}\n`).join('');
  const { f, ub } = await meaningOf(`ROWS\n N COST\nCOLUMNS\n${columns}BOUNDS\n${bounds}ENDATA`);
  expect([f, ub]).toEqual([indices, indices]);
});

test.each([
  ['G', 3, 10, 13],
  ['G', -3, 10, 13],
  ['L', 3, 7, 10],
  ['L', -3, 7, 10],
  ['E', 3, 10, 13],
  ['E', -3, 7, 10],
])('a row %s at 10 with the range %d lies from %d to %d', async (type, range, lower, upper) => {
  const { atMost, equal } = await meaningOf(single(type, `RHS\n B R 10\nRANGES\n V R ${range}`));
  expect(equal).toEqual([]);
  expect(atMost).toEqual([
    [1, upper],
    [-1, -lower],
  ]);
});

test('a range of 0 makes an equality', async () => {
  const text = single('L', 'RHS\n B R 10\nRANGES\n V R 0');
  expect(await meaningOf(text)).toMatchObject({ atMost: [], equal: [[1, 10]] });
});

test.each([
  ['L', '1e30', [1, Infinity]],
  ['L', 'Inf', [1, Infinity]],
  ['G', '-Infinity', [-1, Infinity]],
])('a row %s at %s has no limit', async (type, rhs, expected) => {
  expect((await meaningOf(single(type, `RHS\n B R ${rhs}`))).atMost).toEqual([expected]);
});

test.each([
  [' UP B X -2', -Infinity, -2],
  [' LO B X 0\n UP B X -2', 0, -2],
  [' UP B X -2\n LO B X 0', 0, -2],
  [' UP B X 0', 0, 0],
  [' LO B X -5\n UP B X -2', -5, -2],
  [' UP B X -2\n LO B X -5', -5, -2],
  [' UP B X 3\n MI B X', -Infinity, 3],
  [' LO B X -1e30\n UP B X 1e30', -Infinity, Infinity],
  [' LO B X 2\n UP B X 1', 2, 1],
])('the bounds %j are %d and %d', async (lines, lb, ub) => {
  expect(await meaningOf(single('L', `BOUNDS\n${lines}`))).toMatchObject({ lb: [lb], ub: [ub] });
});

describe.each([
  [
    'markers',
    edit(single('L', ''), ' X R 1\n', " M 'MARKER' 'INTORG'\n X R 1\n M 'MARKER' 'INTEND'\n"),
    5,
    0,
    1,
  ],
  ['BV', single('L', 'BOUNDS\n BV B X'), 7, 0, 1],
  ['LI and UI', single('L', 'BOUNDS\n LI B X 2\n UI B X 9'), 7, 2, 9],
])('integers by %s', (_, text, line, lb, ub) => {
  test('are refused', async () => {
    expect(await refusal(read('a.mps', text))).toContain(`INTEGER_VARIABLES a.mps, line ${line}: `);
  });

  test('keep their bounds under relax', async () => {
    expect(await meaningOf(text, { relax: true })).toMatchObject({ lb: [lb], ub: [ub], names: ['X'] });
  });
});

describe('a quadratic objective', () => {
  const OFF_DIAGONAL = '    X         Y                   -1\n';
  const both = edit(QPS, OFF_DIAGONAL, `${OFF_DIAGONAL} Y X -1\n`);

  test.each([
    ['the upper triangle in QUADOBJ', QPS],
    ['the lower triangle in QUADOBJ', edit(QPS, OFF_DIAGONAL, ' Y X -1\n')],
    ['the whole of QMATRIX', edit(both, 'QUADOBJ', 'QMATRIX')],
  ])('reads from %s', async (_, text) => {
    expect((await meaningOf(text)).H).toEqual([
      [4, -1],
      [-1, 2.5],
    ]);
  });

  test('with both triangles in QUADOBJ has their sum, as in other programs, and a warning', async () => {
    const { problem, warnings } = await parse(both);
    expect(meaning(problem).H[0]).toEqual([4, -2]);
    expect(warnings).toContainEqual(expect.stringMatching(/^line 13: .*in both orders.*use QMATRIX/));
  });

  test('with one triangle in QMATRIX is refused', async () => {
    const text = edit(QPS, 'QUADOBJ', 'QMATRIX');
    expect(await refusal(read('a.qps', text))).toMatch(/^NOT_SYMMETRIC a.qps, line 12: .*use QUADOBJ/);
  });

  test('in both sections is refused', async () => {
    const text = edit(QPS, 'ENDATA', 'QMATRIX\n X X 1\nENDATA');
    expect(await refusal(read('a.qps', text))).toContain('line 14: the file has both QUADOBJ and QMATRIX');
  });
});

test.each([
  ['ENDATA\n', '', 32, 'the file is cut short: it ends without ENDATA'],
  ['ENDATA\n', 'END', 33, 'the file is cut short'],
  ['    MAX\n', '', 4, 'OBJSENSE needs MIN or MAX'],
  ['    MAX\n', '    MOST\n', 4, 'expected MIN or MAX'],
  [' G  DEMAND', ' Q  DEMAND', 8, "expected N, L, G or E and a row's name"],
  [' L  BAND', ' L  LIMIT', 10, "ROWS has 'LIMIT' a second time"],
  ['X4        LIMIT', 'X4        LIMTI', 17, "the row 'LIMTI' is not in ROWS"],
  ['1.5', '1,5', 13, "'1,5' is not a number; write a decimal point"],
  ['1.5', 'Inf', 13, "'Inf' is not a finite number"],
  ['1.5', '', 13, "expected a column's name and one or two pairs"],
  ['BALANCE             30', 'BALANCE            Inf', 22, "'Inf' is not a finite number"],
  ['RANGES', 'RANGE', 24, 'expected a section of MPS'],
  ['RANGES', 'RHS', 24, 'the section RHS comes a second time'],
  ['UP BND       X1', 'UP BND       X9', 27, "the column 'X9' is not in COLUMNS"],
  ['UP BND', 'UB BND', 27, "'UB' is not one of the bounds"],
  ['4.5', '', 27, 'expected a number after the column of UP'],
  ['X2                  -1', 'X2                1e30', 28, 'the bound LO is 1e+30, which counts as infinite'],
  ['BOUNDS', 'ENDATA\nBOUNDS', 27, 'the section BOUNDS comes after ENDATA'],
])('%j as %j is refused with its line and cause', async (piece, replacement, line, cause) => {
  const text = edit(MPS, piece, replacement);
  expect(await refusal(read('a.mps', text))).toContain(`FILE_SYNTAX a.mps, line ${line}: ${cause}`);
});

test.each([
  ['ENDATA', 'SOS\n S1 SOS s 1\nENDATA', 33, 'the section SOS is not supported'],
  ['RHS       BAND', 'RHS2      BAND', 23, "RHS has a second vector, 'RHS2'"],
])('%j as %j is refused rather than skipped', async (piece, replacement, line, cause) => {
  const text = edit(MPS, piece, replacement);
  expect(await refusal(read('a.mps', text))).toContain(`FILE_UNSUPPORTED a.mps, line ${line}: ${cause}`);
});

test('rows keep their names, and a range gives its name to both sides', async () => {
  const { problem, warnings } = await parse(MPS);
  expect(problem.inequalityNames).toEqual(['LIMIT', 'DEMAND', 'BAND', 'BAND']);
  expect(problem.equalityNames).toEqual(['BALANCE']);
  expect(warnings).toEqual([]);
});

test('a program may still replace the rows of a problem that it read', async () => {
  const problem = { ...(await read('a.mps', MPS)), A: [[1, 1, 1, 1, 1, 1]], b: [9] };
  const again = (await parse(formatProblem(problem, 'json'))).problem;
  expect([again.b, again.inequalityNames, again.equalityNames]).toEqual([[9], undefined, ['BALANCE']]);
});

const marked = (bounds) => edit(single('L', `BOUNDS\n${bounds}`), ' X R 1', " M 'MARKER' 'INTORG'\n X R 1");

test.each([
  ["PuLP's sense", `*SENSE:Maximize\n${single('L', '')}`, { sense: 'max' }, /^line 1: only this comment/],
  [
    'a negative UP alone',
    single('L', 'BOUNDS\n UP B X -2'),
    { lb: [-Infinity] },
    /^line 7: 'X' has a negative/,
  ],
  ['an integer without bounds', marked(''), { ub: [1], integers: [0] }, /^line 6: the integer variable 'X'/],
  [
    'a repeated entry',
    single('L', ' X R 2\n X R 4'),
    { atMost: [[7, 0]] },
    /^line 6: .*added up.*1 more like it/,
  ],
  ['a repeated limit', single('L', 'RHS\n B R 2\n B R 3'), { atMost: [[1, 2]] }, /^line 8: .*first value/],
  ['a repeated bound', single('L', 'BOUNDS\n UP B X 2\n UP B X 3'), { ub: [3] }, /^line 8: .*second upper/],
  ['a repeated square', single('L', 'QUADOBJ\n X X 2\n X X 3'), { H: [[5]] }, /^line 8: QUADOBJ gives 'X'/],
  ["GLPK's constant", `* Class: LP\n${single('L', 'RHS\n B COST 2')}`, { offset: -2 }, /GLPK.* takes 2/],
])('%s is read with a warning', async (_, text, expected, warning) => {
  const { problem, warnings } = await parse(text);
  expect(meaning(problem)).toMatchObject(expected);
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([' LO B X 0', ' PL B X', ' MI B X'])('%j keeps a marked column from being binary', async (line) => {
  const { problem, warnings } = await parse(marked(line));
  expect([problem.ub[0], warnings]).toEqual([Infinity, []]);
});

test("Pyomo's QUADOBJ has both triangles, and its BOUNDS may bring a column", async () => {
  const sections = 'BOUNDS\n UP B Y 3\nQUADOBJ\n X X 2\n X Y 1\n Y X 1\n Y Y 4';
  const { problem } = await parse(`* Source: Pyomo MPS Writer\n${single('L', sections)}`);
  expect(meaning(problem)).toMatchObject({
    H: [
      [2, 1],
      [1, 4],
    ],
    ub: [Infinity, 3],
  });
});

describe('a semi-continuous variable', () => {
  const cheapest = (least, bounds) =>
    `ROWS\n N C\n G R\nCOLUMNS\n X C 1 R 1\nRHS\n B R ${least}\nBOUNDS\n${bounds}\nENDATA`;

  test.each([
    [0, ' LO B X 2.5\n SC B X 8', 0],
    [1, ' LO B X 2.5\n SC B X 8', 2.5],
    [3.5, ' SC B X 8\n LO B X 2.5', 3.5],
    [1, ' LO B X 2.5\n SI B X 8', 3],
    [-1, ' LO B X -8\n SC B X -2', 0],
    [1, ' SC B X 8', 1],
  ])('of at least %d, with %j, is %d', async (least, bounds, value) => {
    expect(await optimum(cheapest(least, bounds))).toBeCloseTo(value, 5);
  });

  test('counts as an integer', async () => {
    expect(await refusal(read('a.mps', cheapest(1, ' SC B X 8')))).toMatch(
      /^INTEGER_VARIABLES .*semi-continuous/,
    );
  });

  test('needs an upper bound', async () => {
    expect(await refusal(parse(cheapest(1, ' LO B X 2\n SC B X 1e30')))).toMatch(
      /^FILE_UNSUPPORTED .*line 10: .*'X'/,
    );
  });
});
