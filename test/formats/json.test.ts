import { sparse as mathjsSparse, matrix } from 'mathjs';
import { describe, expect, test } from 'vitest';
import { edit, JSON_TEXT } from './samples.js';
import { meaning, read, refusal } from './support.js';

const meaningOf = async (text) => meaning(await read('a.json', text));

test('a file is the problem that JSON.parse gives, with its limits restored', async () => {
  const { format, version, ...fields } = JSON.parse(JSON_TEXT);
  expect(await read('a.json', JSON_TEXT)).toEqual({ ...fields, b: [5, Infinity], lb: [-Infinity, -1] });
});

test('the mark and the version may be left out', async () => {
  const text = edit(JSON_TEXT, '"format": "coneprog",\n  "version": 1,', '');
  expect(await read('a.json', text)).toEqual(await read('a.json', JSON_TEXT));
});

test("JSON.stringify's typed arrays and mathjs matrices read", async () => {
  const problem = {
    f: Float64Array.of(1, 2),
    A: [Float64Array.of(3, 4)],
    b: Float64Array.of(Infinity),
    Aeq: mathjsSparse([[5, 0]]),
    beq: matrix([6]),
    H: { rows: 2, cols: 2, rowPtr: Uint32Array.of(0, 0, 1), colIndices: Int32Array.of(1), values: [7] },
    lb: Float64Array.of(-Infinity, 0),
    ub: new Float64Array(0),
  };
  expect(await meaningOf(JSON.stringify(problem))).toEqual(meaning(problem));
});

test("Python's Infinity reads", async () => {
  const text = '{"f": [1, 1], "lb": [-Infinity, 0], "ub": [1, Infinity]}';
  expect(await meaningOf(text)).toMatchObject({ lb: [-Infinity, 0], ub: [1, Infinity] });
});

test('a string keeps its escapes', async () => {
  const text = String.raw`{"f": [1, 1], "variableNames": ["a\"\\", "\u00e9\n€"]}`;
  expect((await meaningOf(text)).names).toEqual(['a"\\', 'é\n€']);
});

describe("MATLAB's jsonencode", () => {
  test('writes one cone as an object, one row as a flat list and one entry as a number', async () => {
    const text =
      '{"f":[-1,-2,0],"socConstraints":{"A":[1,0.5,0],"b":2,"d":[0,0,1],"gamma":-1},"Aineq":[1,2,3],"bineq":4,' +
      '"Aeq":[],"beq":[],"lb":[null,null,0],"ub":[null,null,2],"solver":"coneprog","options":' +
      '{"ConstraintTolerance":1E-6,"Display":"final","LinearSolver":"auto","MaxIterations":200,"MaxTime":null}}';
    const problem = await read('a.json', text);
    expect(problem.options).toMatchObject({ ConstraintTolerance: 1e-6, MaxIterations: 200 });
    expect(meaning(problem)).toEqual(
      meaning({
        f: [-1, -2, 0],
        socConstraints: [{ A: [[1, 0.5, 0]], b: [2], d: [0, 0, 1], gamma: -1 }],
        A: [[1, 2, 3]],
        b: [4],
        lb: [-Infinity, -Infinity, 0],
        ub: [Infinity, Infinity, 2],
      }),
    );
  });

  test('writes a matrix of one column as a flat list too', async () => {
    const text =
      '{"f":1,"H":2,"Aineq":[3,4],"bineq":[5,null],"Aeq":6,"beq":7,"lb":null,"ub":8,"variableNames":"x",' +
      '"socConstraints":[{"A":[1,2],"b":[3,4],"d":0,"gamma":-9},{"A":5,"b":6,"d":7,"gamma":0}],"options":[]}';
    expect(await meaningOf(text)).toEqual(
      meaning({
        f: [1],
        H: [[2]],
        A: [[3], [4]],
        b: [5, Infinity],
        Aeq: [[6]],
        beq: [7],
        ub: [8],
        variableNames: ['x'],
        socConstraints: [
          { A: [[1], [2]], b: [3, 4], d: [0], gamma: -9 },
          { A: [[5]], b: [6], d: [7], gamma: 0 },
        ],
      }),
    );
  });

  test('writes a single infinite right-hand side as null', async () => {
    expect((await meaningOf('{"f":[1,1],"Aineq":[1,2],"bineq":null}')).atMost).toEqual([[1, 2, Infinity]]);
  });

  test('of a structure that stands for a sparse matrix drops its lists of one entry', async () => {
    const text = '{"f":[1,1],"Aeq":{"rows":1,"cols":2,"rowIndices":0,"colIndices":1,"values":5},"beq":3}';
    expect((await meaningOf(text)).equal).toEqual([[0, 5, 3]]);
  });
});

test.each([
  ['"Aeq"', '"aeq"', 'UNKNOWN_FIELD', 9, "a problem has no field 'aeq'; did you mean 'Aeq'?"],
  ['"gamma"', '"gama"', 'UNKNOWN_FIELD', 14, 'socConstraints[0].gama is not a field'],
  ['"colPtr"', '"base": 1, "colPtr"', 'UNKNOWN_FIELD', 9, 'Aeq.base is not a field'],
  ['"size"', '"sise"', 'UNKNOWN_FIELD', 10, "beq.sise is not a field; did you mean 'size'?"],
  ['[5, null]', '{"length": 2}', 'UNKNOWN_FIELD', 8, 'b.length is not a field'],
  ['"offset"', '"__proto__"', 'UNKNOWN_FIELD', 6, "'__proto__' is not a field"],
  ['"maxIterations"', '"maxIteration"', 'UNKNOWN_OPTION', 22, "unknown option 'maxIteration'"],
  [': 50', ': -1', 'INVALID_OPTION', 22, 'option maxIterations is -1'],
  [
    '"version": 1',
    '"version": 3',
    'FILE_UNSUPPORTED',
    3,
    'version is 3, but this release reads versions 1 to 2; a newer',
  ],
  ['"coneprog"', '"other"', 'FILE_UNSUPPORTED', 2, "format is the string 'other'"],
  ['-0.25', 'null', 'INVALID_NUMBER', 4, 'f[1] is null'],
  ['-0.25', '"-0.25"', 'INVALID_NUMBER', 4, "f[1] is the string '-0.25'"],
  ['"gamma": -2', '"gamma": null', 'INVALID_NUMBER', 14, 'socConstraints[0].gamma is null'],
  ['"h": [-7, 0]', '"h": [-7]', 'SIZE_MISMATCH', 18, 'socConstraints[2].h has 1 entry'],
  ['"offset"', '"b"', 'FILE_SYNTAX', 8, "the field 'b' comes a second time"],
  ['2.5', '2,5', 'FILE_SYNTAX', 6, 'a number has a decimal comma'],
  ['2.5', 'NaN', 'FILE_SYNTAX', 6, "'NaN' is not a number"],
  ['[5, null]', '[5, null,]', 'FILE_SYNTAX', 8, "expected a value, but found '],'; remove the comma"],
  [
    '50 }',
    '50 },',
    'FILE_SYNTAX',
    23,
    "expected a field's name in double quotes, but found '}'; remove the comma",
  ],
  ['{', '// mine\n{', 'FILE_SYNTAX', 1, "expected a value, but found '// mine'; JSON has no comments"],
  [
    '"version": 1',
    '"version": "1"',
    'INVALID_ARGUMENT',
    3,
    "version is the string '1', but it must be a whole number",
  ],
  ['[5, null]', '[5 6]', 'FILE_SYNTAX', 8, "expected ',' or ']'"],
  ['"offset"', 'offset', 'FILE_SYNTAX', 6, "expected a field's name in double quotes"],
  ['"y"]', '"y]', 'FILE_SYNTAX', 21, 'a string must end on its line'],
  ['"y"', '"\\y"', 'FILE_SYNTAX', 21, 'a string has an escape that JSON does not know'],
  ['50 }\n}', '50 }\n} {}', 'FILE_SYNTAX', 23, 'expected the end of the file'],
  ['50 }\n}\n', '5', 'FILE_SYNTAX', 22, 'the file is cut short'],
])('%j as %j is refused with its line and cause', async (piece, replacement, code, line, cause) => {
  const text = edit(JSON_TEXT, piece, replacement);
  expect(await refusal(read('a.json', text))).toContain(`${code} a.json, line ${line}: ${cause}`);
});

test('a list of problems is not a problem', async () => {
  expect(await refusal(read('a.json', '[{"f": [1]}]'))).toContain('the file holds a list, but a problem is');
});
