import { expect, it } from 'vitest';
import { DISGUISES, Disguised } from '../../bench/judge/disguises.js';
import { objectiveAt } from '../../bench/judge/errors.js';
import { judgeDisguised } from '../../bench/judge/judge.js';
import { fromProblem } from '../../bench/model/from-problem.js';
import { Random } from '../../bench/model/random.js';

// Minimise x² + y subject to x + y ≥ 3, with y ≥ 0 a whole number or not.
const problem = {
  H: [
    [2, 0],
    [0, 0],
  ],
  f: [0, 1],
  A: [[-1, -1]],
  b: [-3],
  lb: [null, 0],
};
const model = fromProblem(problem);
const expected = { verdict: 'optimal', objective: { value: 2.75, tolerance: 1e-5 } };

/** The optimum of a disguised model from its own numbers, with x moved along the row by `shift` of its units. */
function optimum({ H, f, rows, rhs }, shift = 0) {
  const [a, b] = rows.values;
  const multiplier = -f[1] / b;
  const x = (-f[0] - a * multiplier + shift * a * multiplier) / H.values[0];
  const none = new Float64Array(2);
  return {
    verdict: 'optimal',
    x: Float64Array.of(x, (rhs[0] - a * x) / b),
    multipliers: { rows: Float64Array.of(multiplier), lower: none, upper: none },
  };
}

it.each(DISGUISES)('%s keeps the optimum, and hides no error', (name) => {
  const disguise = new Disguised(model, name, new Random(name));
  const grade = (shift) =>
    judgeDisguised({ problem, model, expected }, disguise, optimum(disguise.model, shift)).grade;
  expect(disguise.model).not.toEqual(model);
  expect([0, 3e-3, 0.5].map(grade)).toEqual(['solved', 'unsolved', 'wrong']);
  expect(disguise.originalObjective(objectiveAt(disguise.model, optimum(disguise.model).x))).toBeCloseTo(
    2.75,
    2,
  );
});

it.each(DISGUISES)('%s keeps whole numbers whole', (name) => {
  const disguise = new Disguised(fromProblem({ ...problem, integers: [1] }), name, new Random(name));
  expect(disguise.originalPoint(Float64Array.of(0, disguise.model.lb[1] + 7))[1]).toBe(7);
  expect(disguise.model.lb[1]).toSatisfy(Number.isInteger);
});
