import { sparse } from 'coneprog';
import {
  concat,
  diag,
  diff,
  dot,
  matmul,
  minimize,
  parameter,
  quadForm,
  reshape,
  sum,
  trace,
  variable,
  variables,
} from 'coneprog/model';
import { matrix as mathjs } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { expectClose, optimum } from './support.js';

const V = [1, -2, 4];
const M = [
  [1, 2, 3],
  [4, 5, 6],
];
const B = [
  [1, 0],
  [2, -1],
  [0, 3],
];

// The expression of the vector v and the matrix m, its shape, and its entries.
test.each([
  ['plus', (v) => v.plus([1, 1, 2]).plus(1), [3], [3, 0, 7]],
  ['a scalar minus a vector', (v) => v.at(2).minus(v), [3], [3, 6, 0]],
  ['times', (v) => v.times([2, 0, -1]).times(2), [3], [4, 0, -8]],
  ['a scalar times a matrix', (v) => v.at(1).times(M), [2, 3], [-2, -4, -6, -8, -10, -12]],
  ['data times an expression', (v) => parameter([1, 2, 3]).times(v), [3], [1, -4, 12]],
  ['dividedBy', (v) => v.dividedBy([1, 2, 8]).dividedBy(-2).neg(), [3], [0.5, -0.5, 0.25]],
  ['at', (_, m) => m.at(1, 0), [], [4]],
  ['slice', (v) => v.slice(1), [2], [-2, 4]],
  ['a slice of rows', (_, m) => m.slice(1, 2), [1, 3], [4, 5, 6]],
  ['an empty slice', (v) => sum(v.slice(2, 2)), [], [0]],
  ['row', (_, m) => m.row(1), [3], [4, 5, 6]],
  ['column', (_, m) => m.column(2), [2], [3, 6]],
  ['transpose', (_, m) => m.transpose(), [3, 2], [1, 4, 2, 5, 3, 6]],
  ['sum', (_, m) => sum(m), [], [21]],
  ['sum over rows', (_, m) => sum(m, 0), [3], [5, 7, 9]],
  ['sum over columns', (_, m) => sum(m, 1), [2], [6, 15]],
  ['the sum of a list', (v, m) => sum([v, m.row(0), 1, v.at(0), [0, 0, 1]]), [3], [4, 2, 10]],
  ['the sum of no list', (v) => sum([]).plus(v.at(0)), [], [1]],
  ['dot', (v) => dot([1, 2, 3], v).plus(dot(v, { size: 3, indices: [2, 2], values: [1, 1] })), [], [17]],
  ['dot of matrices', (_, m) => dot(m, M), [], [91]],
  ['dot of a list', (v) => dot([2, 3], [v.at(2), 1]), [], [11]],
  ['matrix by vector', (v) => matmul(M, v), [2], [9, 18]],
  ['vector by matrix', (v) => matmul(v, B), [2], [-3, 14]],
  ['vector by vector', (v) => matmul(v, V).plus(matmul(V, v)), [], [42]],
  ['matrix by data', (_, m) => matmul(m, B), [2, 2], [5, 7, 14, 13]],
  ['data by matrix', (_, m) => matmul(B, m), [3, 3], [1, 2, 3, -2, -1, 0, 12, 15, 18]],
  ['matrix by a vector of data', (_, m) => matmul(m, V), [2], [9, 18]],
  ['a vector of data by matrix', (_, m) => matmul([1, -1], m), [3], [-3, -3, -3]],
  ['concat', (v) => concat([v.at(2), [], [7, 8], v]), [6], [4, 7, 8, 1, -2, 4]],
  ['concat of rows', (v, m) => concat([m, v]), [3, 3], [1, 2, 3, 4, 5, 6, 1, -2, 4]],
  ['concat of columns', (v, m) => concat([v.slice(0, 2), m], 1), [2, 4], [1, 1, 2, 3, -2, 4, 5, 6]],
  ['diff', (v) => diff(v), [2], [-3, 6]],
  ['diff of rows', (_, m) => diff(m), [1, 3], [3, 3, 3]],
  ['reshape', (_, m) => reshape(m, [3, 2]).column(0), [3], [1, 3, 5]],
  ['diag of a vector', (v) => diag(v.slice(1)), [2, 2], [-2, 0, 0, 4]],
  ['diag of a matrix', (_, m) => diag(matmul(m, B)), [2], [5, 13]],
  ['trace', (_, m) => trace(matmul(m, B)), [], [18]],
  ['quadForm of data', (_, m) => quadForm([1, 2], matmul(m, B)), [], [99]],
])('%s, as a value and as rows', (_, make, shape, entries) => {
  const [v, m] = [variable(3), variable([2, 3])];
  const e = make(v, m);
  expect(e.shape).toEqual(shape);
  const copy = variable(shape);
  const solution = optimum(minimize(0, { v: v.eq(V), m: m.eq(M), copy: copy.eq(e) }));
  expectClose(solution.values(e), entries);
  expectClose(solution.values(copy), entries);
  expectClose(solution.values(make(parameter(V), parameter(M))), entries, 1e-15);
});

test.each([
  ['typed rows', M.map((row) => Float32Array.from(row))],
  ['dense', { rows: 2, cols: 3, data: M.flat() }],
  [
    'triplets with a repeat',
    sparse([0, 0, 0, 1, 1, 1, 1], [0, 1, 2, 0, 1, 2, 2], [1, 2, 3, 4, 5, 7, -1], 2, 3),
  ],
  [
    'compressed rows',
    { rows: 2, cols: 3, rowPtr: [0, 3, 6], colIndices: [0, 1, 2, 0, 1, 2], values: M.flat() },
  ],
  [
    'compressed columns',
    { rows: 2, cols: 3, colPtr: [0, 2, 4, 6], rowIndices: [0, 1, 0, 1, 0, 1], values: [1, 4, 2, 5, 3, 6] },
  ],
  ['ml-matrix', new Matrix(M)],
  ['mathjs', mathjs(M)],
  ['sparse mathjs', mathjs(M, 'sparse')],
])('a matrix as %s', (_, data) => {
  const [v, m] = [variable(3), variable([2, 3])];
  const solution = optimum(minimize(0, { v: v.eq(V), m: m.eq(data) }));
  expectClose(solution.values(m), M);
  expectClose(solution.values(matmul(data, v)), [9, 18]);
  expectClose(solution.values(matmul(v.slice(1), data)), [14, 16, 18]);
});

test('one column of ml-matrix is a vector or a matrix, whichever fits', () => {
  const column = Matrix.columnVector(V);
  expect(variable(3).minus(column).shape).toEqual([3]);
  expect(variable([3, 1]).minus(column).shape).toEqual([3, 1]);
  expect(matmul(column, variable(1)).shape).toEqual([3]);
  expect(dot(column, variable(3)).shape).toEqual([]);
});

test('data is copied, and shapes cannot be changed', () => {
  const data = [1, 2];
  const x = variable(2, { lb: data });
  const objective = dot(data, x);
  data.fill(100);
  expectClose(optimum(minimize(objective)).objective, 5);
  expect(Object.isFrozen(x.shape)).toBe(true);
});

test('a symmetric variable has one column for two entries, within the bounds of both', () => {
  const X = variable([2, 2], {
    symmetric: true,
    lb: [
      [1, 2],
      [3, 4],
    ],
    name: 'X',
  });
  const model = minimize(sum(X));
  expect(model.toProblem().variableNames).toEqual(['X[0,0]', 'X[1,0]', 'X[1,1]']);
  expectClose(optimum(model).values(X), [1, 3, 3, 4]);
});

test('any key is a name', () => {
  const keys = ['__proto__', 'constructor', 'toString', 'a b\n'];
  const amounts = variables(keys);
  expect(Object.keys(amounts)).toEqual(keys);
  const limits = Object.fromEntries(keys.map((key, k) => [key, amounts[key].ge(k)]));
  const model = minimize(dot([1, 2, 3, 4], Object.values(amounts)), limits);
  expect(model.toProblem().variableNames).toEqual(keys);
  const solution = optimum(model);
  expectClose(
    keys.map((key) => solution.dual(key)),
    [1, 2, 3, 4],
  );
  expect(() => solution.dual('valueOf')).toThrow(/none called 'valueOf'/);
});
