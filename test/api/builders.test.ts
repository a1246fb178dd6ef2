import { type CsrMatrix, coneprog, quadraticconstraint, rotatedcone, sparse, verify } from 'coneprog';
import * as mathjs from 'mathjs';
import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { seededNormal } from '../../examples/lib/random.js';
import { dot, expectClose, identity, LINEAR_SOLVERS, optimal, refusal, TIGHT } from './support.js';

/** B'B for a random B of this many rows. */
function gram(rank, n, seed) {
  const normal = seededNormal(seed);
  const columns = Array.from({ length: n }, () => Array.from({ length: rank }, normal));
  return columns.map((left) => columns.map((right) => dot(left, right)));
}

describe.each(LINEAR_SOLVERS)('linearSolver %s', (linearSolver) => {
  const solve = (problem) => optimal(coneprog(problem, { linearSolver, ...TIGHT }));
  /** The derivative at 0 of the optimal value of a family of problems. */
  const slope = (family, step = 1e-3) => (solve(family(step)).fval - solve(family(-step)).fval) / (2 * step);

  test('rotatedcone holds ‖Ax − b‖² ≤ 2 t₁ t₂', () => {
    // The least u + 2v with 2uv ≥ 16.
    const socConstraints = rotatedcone([[0, 0]], [4], [1, 0], 0, [0, 1], 0);
    expectClose(solve({ f: [1, 2], socConstraints }).x, [4, 2], 1e-4);
  });

  test("a rotated cone's duals are the slopes of the minimum in gamma1, gamma2 and b", () => {
    const A = [
      [1, 0.5, 0],
      [0, 1, -1],
    ];
    const problem = (shifts) => {
      const [gamma1, gamma2, ...b] = [-1, 0.5, 2, -1].map((value, i) => value + shifts[i]);
      const socConstraints = rotatedcone(A, b, [0, 0, 1], gamma1, [0.3, 0, 0.2], gamma2);
      return { f: [1, 0.2, 2], socConstraints, lb: -5, ub: 9 };
    };
    const { lambda } = solve(problem([0, 0, 0, 0]));
    const slopes = identity(4).map((unit) => slope((step) => problem(unit.map((entry) => entry * step))));
    expect(Math.min(...slopes.map(Math.abs))).toBeGreaterThan(0.01);
    expectClose(lambda.socDual[0], slopes, 1e-3);
    expect(lambda.soc).toEqual([lambda.socDual[0][0]]);
  });

  test.each([
    ['of full rank', gram(6, 4, 1), [0.3, -1, 0, 2]],
    ['singular, with q outside its range', gram(2, 4, 2), [0.3, -1, 0, 2]],
    ['zero', gram(0, 4, 3), [-0.5, 2, 0, -2]],
  ])("a quadratic constraint's multiplier is the slope of the minimum in c: Q %s", (_, Q, q) => {
    const problem = (c) => ({
      f: [1, -2, 0.5, -1],
      socConstraints: quadraticconstraint(Q, q, c),
      lb: -6,
      ub: 6,
    });
    const c = Q[0][0] === 0 ? 0 : -3;
    const { x, lambda } = solve(problem(c));
    const Qx = Q.map((row) => dot(row, x));
    expectClose(dot(Qx, x) + 2 * dot(q, x) + c, 0, 1e-6);
    expect(lambda.soc[0]).toBeGreaterThan(0.01);
    expectClose(
      lambda.soc[0],
      slope((step) => problem(c + step)),
      1e-3,
    );
    const balance = (entry, j) =>
      entry + 2 * lambda.soc[0] * (Qx[j] + q[j]) - lambda.lower[j] + lambda.upper[j];
    expectClose(problem(c).f.map(balance), [0, 0, 0, 0], 1e-3);
  });

  test('a sample covariance of low rank is accepted as H', () => {
    const problem = { f: new Array(30).fill(0.1), H: gram(5, 30, 4), lb: -1, ub: 1 };
    expect(verify(problem, coneprog(problem, { linearSolver }))).toMatchObject({ ok: true });
  });
});

describe('quadraticconstraint', () => {
  const Q = [
    [4, 0],
    [0, 1],
  ];

  test.each([
    ['rows', Q],
    ['triplets', sparse([0, 1], [0, 1], [4, 1], 2, 2)],
    ['ml-matrix', new Matrix(Q)],
    ['mathjs', mathjs.sparse(Q)],
  ])('takes Q as %s with no q, and is plain data', (_, form) => {
    const cone = quadraticconstraint(form, null, -1);
    expect(JSON.parse(JSON.stringify(cone))).toStrictEqual(cone);
    expectClose(coneprog([-6, -4], cone).x, [0.3, 0.8], 1e-4);
  });

  test('with no Q is a linear constraint', () => {
    expectClose(coneprog([-1], quadraticconstraint([], [0.5], -3)).x, [3]);
  });

  test('keeps a banded Q sparse', () => {
    const n = 3000;
    const all = [...new Array(n).keys()];
    const [above, below] = [all.slice(0, -1), all.slice(1)];
    const values = [...all.map(() => 2), ...new Array(2 * n - 2).fill(-1)];
    const banded = sparse([...all, ...above, ...below], [...all, ...below, ...above], values, n, n);
    expect((quadraticconstraint(banded, [], -1).A as CsrMatrix).values.length).toBeLessThan(3 * n);
  });

  test('costs its nonzeros, not the number of variables', () => {
    const n = 2 ** 31;
    const { A, d1 } = quadraticconstraint(
      sparse([n - 1], [n - 1], [9], n, n),
      { size: n, indices: [5], values: [1] },
      0,
    );
    expect(A).toEqual({ rows: 1, cols: n, rowPtr: [0, 1], colIndices: [n - 1], values: [expect.closeTo(3)] });
    expect(d1).toEqual({ size: n, indices: [5], values: [-2] });
  });

  test.each([
    [sparse([3, 7, 3], [3, 7, 7], [1, 1, 1], 9, 9), [], 'NOT_SYMMETRIC', 'Q[3][7] is 1'],
    [
      sparse([7], [7], [-1], 9, 9),
      [],
      'NOT_CONVEX',
      'Q is not positive semidefinite: it has negative curvature at variable 7',
    ],
    [Q, [1, 2, 3], 'SIZE_MISMATCH', 'Q[0] has 2 entries, but q has 3'],
    [Q, [1, Number.NaN], 'INVALID_NUMBER', 'q[1] is NaN'],
  ])('refuses mistake %#', (matrix, q, code, message) => {
    const error = refusal(() => quadraticconstraint(matrix, q, -1));
    expect(error.code).toBe(code);
    expect(error.message).toContain(message);
  });
});
