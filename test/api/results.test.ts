import { coneprog, secondordercone, stackedcones } from 'coneprog';
import { describe, expect, test } from 'vitest';
import {
  disc,
  dot,
  expectClose,
  identity,
  LINEAR_SOLVERS,
  optimal,
  randomProblem,
  timeless,
} from './support.js';

/** Hx + f + A'·ineqlin + Aeq'·eqlin − lower + upper − Σ G'z, straight from the definition. */
function stationarity(problem, lambda, gradient) {
  const column = (matrix, j) => matrix.map((row) => row[j]);
  return gradient.map(
    (entry, j) =>
      entry +
      dot(column(problem.A, j), lambda.ineqlin) +
      dot(column(problem.Aeq, j), lambda.eqlin) -
      lambda.lower[j] +
      lambda.upper[j] -
      problem.socConstraints.reduce(
        (sum, { A, d }, i) => sum + dot(column([d, ...A], j), lambda.socDual[i]),
        0,
      ),
  );
}

describe.each(LINEAR_SOLVERS)('linearSolver %s', (linearSolver) => {
  const solve = (problem, options = {}) => coneprog(problem, { linearSolver, ...options });
  const zeros = new Array(6).fill(0);

  test.each([1, 2, 3])('the multipliers of problem %i balance the gradient', (seed) => {
    const problem = randomProblem(seed);
    const { x, fval, lambda } = optimal(solve(problem));
    expectClose(fval, dot(problem.f, x), 1e-12);
    expectClose(stationarity(problem, lambda, problem.f), zeros, 1e-4);
    expect(lambda.socDual.map((z) => z.length)).toEqual([4, 7]);
    expect(lambda.soc).toEqual(lambda.socDual.map((z) => z[0]));
    expect(
      Math.min(...lambda.soc, ...lambda.ineqlin, ...lambda.lower, ...lambda.upper),
    ).toBeGreaterThanOrEqual(0);
  });

  test("H adds ½x'Hx, beside cones", () => {
    const H = identity(6).map((row) => row.map((value) => 2 * value + 1));
    const problem = { ...randomProblem(4), H, offset: 7 };
    const { x, fval, lambda } = optimal(solve(problem));
    const Hx = H.map((row) => dot(row, x));
    expectClose(fval, dot(Hx, x) / 2 + dot(problem.f, x) + 7, 1e-12);
    const gradient = problem.f.map((value, j) => value + Hx[j]);
    expectClose(stationarity(problem, lambda, gradient), zeros, 1e-4);
  });

  test("sense 'max' minimises the negative, and gives fval in its own sense", () => {
    const base = randomProblem(5);
    const H = identity(6);
    const negated = (vector) => vector.map((value) => -value);
    const least = optimal(solve({ ...base, H, offset: 2 }));
    const most = optimal(solve({ ...base, f: negated(base.f), H: H.map(negated), offset: -2, sense: 'max' }));
    expect(most.fval).toBe(-least.fval);
    expect([most.x, most.lambda]).toEqual([least.x, least.lambda]);
  });

  test('an infeasible problem has a certificate in the shape of lambda', () => {
    const problem = { ...randomProblem(6), lb: new Array(6).fill(50), ub: new Array(6).fill(60) };
    const result = solve(problem);
    expect(result).toMatchObject({ exitflag: -2, status: 'infeasible', x: null, fval: null, lambda: null });
    expectClose(stationarity(problem, result.certificate, zeros), zeros);
  });

  test('an unbounded problem has a ray, along which a maximised objective rises', () => {
    const result = solve({
      sense: 'max',
      f: [2, 0],
      socConstraints: secondordercone([[0, 1]], [], [1, 0], 0),
    });
    expect(result).toMatchObject({ exitflag: -3, status: 'unbounded', x: null, fval: null, lambda: null });
    expectClose(result.status === 'unbounded' && result.certificate.ray[0], 0.5);
  });

  test.each([
    [{ maxIterations: 1 }, 0, 'iteration-limit', /maxIterations after 1 iteration\./],
    [{ maxTime: 0 }, 0, 'time-limit', /maxTime/],
    [{ onIteration: () => false }, -1, 'stopped', /Stopped/],
  ])('%o ends with the best point', (options, exitflag, status, message) => {
    const result = solve(randomProblem(7), options);
    expect(result).toMatchObject({ exitflag, status, certificate: null });
    expect(result.x).toHaveLength(6);
    expect(result.output.message).toMatch(message);
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  });

  test('problems with no constraints or no variables have answers', () => {
    expect(solve({ f: [], offset: 3 })).toMatchObject({ exitflag: 1, x: [], fval: 3 });
    expect(solve({ f: [0, 0] })).toMatchObject({ exitflag: 1, fval: 0 });
    expect(solve({ f: [1] }).status).toBe('unbounded');
  });
});

test('a result has exactly the documented fields', () => {
  const number = expect.any(Number);
  expect(coneprog(disc())).toStrictEqual({
    exitflag: 1,
    status: 'optimal',
    x: [expect.closeTo(0.6, 4), expect.closeTo(0.8, 4)],
    fval: expect.closeTo(-5, 4),
    lambda: {
      lower: [0, 0],
      upper: [0, 0],
      ineqlin: [],
      eqlin: [],
      soc: [expect.closeTo(5, 4)],
      socDual: [[expect.closeTo(5, 4), expect.closeTo(-3, 4), expect.closeTo(-4, 4)]],
    },
    certificate: null,
    output: {
      iterations: number,
      primalfeasibility: number,
      dualfeasibility: number,
      dualitygap: number,
      algorithm: 'interior-point',
      linearsolver: expect.any(String),
      message: 'Optimal solution found.',
      time: number,
    },
  });
});

test("MATLAB's order of arguments gives the same result", () => {
  const problem = randomProblem(8);
  const { f, socConstraints, A, b, Aeq, beq, lb, ub } = problem;
  const positional = coneprog(f, socConstraints, A, b, Aeq, beq, lb, ub, { MaxIterations: 3 });
  expect(timeless(positional)).toEqual(timeless(coneprog(problem, { maxIterations: 3 })));
  expect(timeless(coneprog(Float64Array.from(f), [], null, undefined, [], [], lb, ub, []))).toEqual(
    timeless(coneprog({ f, lb, ub })),
  );
});

describe('messages', () => {
  const message = (problem) => coneprog(problem).output.message;

  test('name the constraints that conflict, and no other', () => {
    const A = [
      [1, -1, 0],
      [1e-4, 1e-4, 0],
      [0, 1, 1],
    ];
    const text = message({
      f: [0, 0, 1],
      A,
      b: [50, 1e-4, 90],
      lb: [1, 1, 0],
      variableNames: ['oak', 'ash', 'elm'],
    });
    expect(text.match(/(A|lb)\[\d\]( \(\w+\))?/g)?.sort()).toEqual(['A[1]', 'lb[0] (oak)', 'lb[1] (ash)']);
  });

  test('pass over distant limits, and name an empty row', () => {
    const problem = {
      f: [1, 1],
      A: [
        [1, 1],
        [1, -1],
      ],
      b: [1, 1e8],
      lb: 1,
      ub: 1e6,
    };
    expect(
      message(problem)
        .match(/(A|lb|ub)\[\d\]/g)
        ?.sort(),
    ).toEqual(['A[0]', 'lb[0]', 'lb[1]']);
    expect(message({ ...disc(), A: [[0, 0]], b: [-1] })).toMatch(/certificate: A\[0\]\.$/);
  });

  test('count the cones as the caller gave them', () => {
    const ball = (radius) => secondordercone(identity(2), [], [], -radius);
    const G = [[0, 0], ...identity(2)];
    const balls = (...radii) =>
      stackedcones(
        [...G, ...G],
        radii.flatMap((radius) => [-radius, 0, 0]),
        [3, 3],
      );
    const far = { f: [0, 0], Aeq: [[1, 1]], beq: [4] };
    expect(message({ ...far, socConstraints: [ball(1e4), balls(1e4, 1)] })).toContain(
      'block 1 of socConstraints[1]',
    );
    expect(message({ ...far, socConstraints: [balls(1e4, 1e4), ball(1)] })).toMatch(
      /(?<!of )socConstraints\[1\]/,
    );
    expect(message({ ...far, socConstraints: ball(1) })).toContain('Aeq[0]');
  });

  test('name a few constraints and count the rest', () => {
    expect(message({ f: new Array(20).fill(0), Aeq: [new Array(20).fill(1)], beq: [-1], lb: 0 })).toMatch(
      / and 16 more\.$/,
    );
  });

  test('name the variables that run away, and where to', () => {
    const text = message({ f: [1, 1], lb: [0, null], ub: [1, 5], variableNames: ['held', 'loose'] });
    expect(text).toContain('x[1] (loose) to -Infinity');
    expect(text).not.toContain('held');
  });
});
