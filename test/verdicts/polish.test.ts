import { coneprog, Solver } from 'coneprog';
import { expect, it } from 'vitest';
import { disc, LINEAR_SOLVERS, optimal } from '../api/support.js';
import { distance, list, planted } from './planted.js';

const SHAPES = [false, true].flatMap((degenerate) => [
  { degenerate, cones: 0 },
  { degenerate, cones: 3 },
  { degenerate, cones: 2, quadratic: false },
]);

it.each(SHAPES)('finds a planted x to 1e-9 in nine cases of ten: %j', (shape) => {
  const exact = list(100, (seed) => planted(seed, shape)).filter(
    ({ problem, x }) => distance(optimal(coneprog(problem)).x, x) <= 1e-9,
  );
  expect(exact.length).toBeGreaterThanOrEqual(90);
});

it.each(LINEAR_SOLVERS)("finds a disc's multiplier to the last digits with %s", (linearSolver) => {
  const { x, lambda } = optimal(coneprog(disc(), { linearSolver }));
  expect(distance([...x, ...lambda.socDual[0]], [0.6, 0.8, 5, -3, -4])).toBeLessThan(1e-12);
});

it('keeps the bounds exactly, and the rough point, without polishing', () => {
  const errors = list(50, (seed) => {
    const { problem, x: exact } = planted(seed, { degenerate: true });
    const { x } = optimal(coneprog(problem, { polish: false }));
    expect(
      x.filter((value, j) => value < (problem.lb[j] ?? value) || value > (problem.ub[j] ?? value)),
    ).toEqual([]);
    return distance(x, exact);
  });
  expect(Math.max(...errors)).toBeGreaterThan(1e-6);
});

it('solves equalities alone in one iteration', () => {
  const { x, output } = optimal(
    coneprog({
      H: [
        [2, 0],
        [0, 4],
      ],
      f: [0, 0],
      Aeq: [[1, 1]],
      beq: [3],
    }),
  );
  expect(distance(x, [2, 1])).toBeLessThan(1e-13);
  expect(output.iterations).toBe(1);
});

it('keeps its warm start when a bound fixes a variable', () => {
  const counts = list(20, (seed) => {
    const { problem, x } = planted(seed, { cones: 2 });
    using solver = new Solver(problem, { warmStart: true });
    const cold = optimal(solver.solve());
    solver.update({ lb: problem.lb.with(0, x[0]), ub: problem.ub.with(0, x[0]) });
    const warm = optimal(solver.solve());
    expect(distance(warm.x, x)).toBeLessThan(1e-6);
    return [cold.output.iterations, warm.output.iterations];
  });
  const total = (k) => counts.reduce((sum, pair) => sum + pair[k], 0);
  expect(total(1)).toBeLessThan(0.3 * total(0));
});

it('needs one iteration too where H is singular, though its diagonal is positive', () => {
  // (x − y)² with x + y = 3 and 2x + z = 1.
  const H = [
    [2, -2, 0],
    [-2, 2, 0],
    [0, 0, 0],
  ];
  const { x, output } = optimal(
    coneprog(
      {
        H,
        f: [0, 0, 0],
        Aeq: [
          [1, 1, 0],
          [2, 0, 1],
        ],
        beq: [3, 1],
      },
      { presolve: false },
    ),
  );
  expect(x).toEqual([1.5, 1.5, -2].map((value) => expect.closeTo(value, 12)));
  expect(output.iterations).toBe(1);
});
