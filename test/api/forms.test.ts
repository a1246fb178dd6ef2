import { coneprog, type Problem, secondordercone, sparse, stackedcones } from 'coneprog';
import * as mathjs from 'mathjs';
import { Matrix, MatrixTransposeView } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { disc, expectClose, identity, randomProblem, timeless } from './support.js';

const nonzeros = (rows) =>
  rows.flatMap((row, i) => row.flatMap((value, j) => (value ? [{ i, j, value }] : [])));
const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));
const shape = (rows) => ({ rows: rows.length, cols: rows[0].length });

function compressed(rows) {
  const entries = nonzeros(rows);
  const pointers = Array.from(
    { length: rows.length + 1 },
    (_, end) => entries.filter(({ i }) => i < end).length,
  );
  return [pointers, entries.map(({ j }) => j), entries.map(({ value }) => value)];
}

function triplets(entries, rows) {
  const [i, j, value] = ['i', 'j', 'value'].map((key) => entries.map((entry) => entry[key]));
  return sparse(i, j, value, rows.length, rows[0].length);
}

const MATRICES = {
  'typed rows': (rows) => rows.map((row) => Float64Array.from(row)),
  'dense data': (rows) => ({ ...shape(rows), data: rows.flat() }),
  'typed dense data': (rows) => ({ ...shape(rows), data: Float64Array.from(rows.flat()) }),
  'compressed rows': (rows) => {
    const [rowPtr, colIndices, values] = compressed(rows);
    return {
      ...shape(rows),
      rowPtr,
      colIndices: Int32Array.from(colIndices),
      values: Float64Array.from(values),
    };
  },
  'compressed columns': (rows) => {
    const [colPtr, rowIndices, values] = compressed(transposed(rows));
    return {
      ...shape(rows),
      colPtr: Uint32Array.from(colPtr),
      rowIndices: Uint16Array.from(rowIndices),
      values,
    };
  },
  'triplets in reverse': (rows) => triplets(nonzeros(rows).reverse(), rows),
  'triplets that add up': (rows) => {
    const halves = nonzeros(rows).map((entry) => ({ ...entry, value: entry.value / 2 }));
    return triplets([...halves, ...halves], rows);
  },
  'ml-matrix': (rows) => new Matrix(rows),
  'an ml-matrix view': (rows) => new MatrixTransposeView(new Matrix(transposed(rows))),
  'mathjs dense': (rows) => mathjs.matrix(rows),
  'mathjs sparse': (rows) => mathjs.sparse(rows),
};

const VECTORS = {
  typed: (list) => Float64Array.from(list),
  'array-like': (list) => ({ ...list, length: list.length }),
  sparse: (list) => ({ size: list.length, indices: [...list.keys()].reverse(), values: list.toReversed() }),
  'an ml-matrix row': (list) => Matrix.rowVector(list),
  'an ml-matrix column': (list) => Matrix.columnVector(list),
  mathjs: (list) => mathjs.matrix(list),
  'a mathjs sparse column': (list) => mathjs.sparse(list),
  'a mathjs sparse row': (list) => mathjs.sparse([list]),
};

const base = { ...randomProblem(1), H: identity(6) };
base.A[1].fill(0);
base.Aeq[0][2] = 0;
const expected = timeless(coneprog(base));

function rewritten(matrix, vector): Problem {
  return {
    ...Object.fromEntries(['f', 'b', 'beq', 'lb', 'ub'].map((name) => [name, vector(base[name])])),
    ...Object.fromEntries(['A', 'Aeq', 'H'].map((name) => [name, matrix(base[name])])),
    socConstraints: base.socConstraints.map(({ A, b, d, gamma }) =>
      secondordercone(matrix(A), vector(b), vector(d), gamma),
    ),
  } as Problem;
}

describe('every form gives the same bits', () => {
  const same = (value) => value;
  const problems = [
    ...Object.entries(MATRICES).map(([name, form]) => [`matrix: ${name}`, rewritten(form, same)] as const),
    ...Object.entries(VECTORS).map(([name, form]) => [`vector: ${name}`, rewritten(same, form)] as const),
  ];

  test.each(problems)('%s, also after JSON, and the input is unchanged', (_, problem) => {
    const json = JSON.stringify(problem);
    expect(expected.status).toBe('optimal');
    expect(timeless(coneprog(problem))).toEqual(expected);
    expect(JSON.stringify(problem)).toBe(json);
    if (!_.startsWith('vector: an ml-matrix')) expect(timeless(coneprog(JSON.parse(json)))).toEqual(expected);
  });

  test('stackedcones', () => {
    const G = base.socConstraints.flatMap(({ A, d }) => [d, ...(A as number[][])]) as number[][];
    const h = base.socConstraints.flatMap(({ b, gamma }) => [gamma, ...(b as number[])]);
    expect(timeless(coneprog({ ...base, socConstraints: stackedcones(G, h, [4, 7]) }))).toEqual(expected);
  });

  test('Aineq and bineq', () => {
    const { A, b, ...rest } = base;
    expect(timeless(coneprog({ ...rest, Aineq: A, bineq: b, solver: 'coneprog' }))).toEqual(expected);
  });
});

test.each([[[]], [null], [undefined]])('%j means none', (none) => {
  const fields = ['A', 'b', 'Aeq', 'beq', 'lb', 'ub', 'H', 'offset', 'sense', 'options'];
  const problem = { ...disc(), ...Object.fromEntries(fields.map((field) => [field, none])) };
  expect(timeless(coneprog(problem))).toEqual(timeless(coneprog(disc())));
});

test.each([Infinity, -Infinity, 1e20, -1e30, null])('a bound of %s is no bound', (limit) => {
  const plain = timeless(coneprog(disc()));
  expect(timeless(coneprog({ ...disc(), lb: [limit, limit], ub: limit }))).toEqual(plain);
});

test('a number bounds every variable', () => {
  expectClose(coneprog({ f: [1, -1, 2], lb: -2, ub: 3 }).x, [-2, 3, -2]);
});

test('a getter that solves another problem disturbs nothing', () => {
  const problem = {
    ...base,
    get ub() {
      coneprog(randomProblem(2));
      return base.ub;
    },
  };
  expect(timeless(coneprog(problem))).toEqual(expected);
});

test('20,000 sparse cones given one by one keep their own multipliers', () => {
  const count = 20_000;
  const n = 2 * count;
  const f = Array.from({ length: n }, (_, j) => (j % 2 ? 4 : 3) * (1 + ((j >> 1) % 7)));
  const cones = Array.from({ length: count }, (_, k) =>
    secondordercone(
      sparse([0, 1], [2 * k, 2 * k + 1], [1, 1], 2, n),
      [],
      { size: n, indices: [], values: [] },
      -1,
    ),
  );
  const { lambda } = coneprog(f, cones);
  expect(lambda?.soc.map(Math.round)).toEqual(cones.map((_, k) => 5 * (1 + (k % 7))));
});
