import { coneprog } from 'coneprog';
import { describe, expect, it } from 'vitest';
import { DISGUISES, Disguised } from '../../bench/judge/disguises.js';
import { judgeDisguised } from '../../bench/judge/judge.js';
import { fromProblem } from '../../bench/model/from-problem.js';
import { toProblem } from '../../bench/model/model.js';
import { Random } from '../../bench/model/random.js';
import { answerOf } from '../../bench/ours/answer.js';
import { dot } from '../api/support.js';
import { list, planted } from './planted.js';

const SEEDS = 60;

const optimum = (shape) => (seed) => {
  const { problem, fval } = planted(seed, { ...shape, degenerate: seed % 2 === 1 });
  return { problem, expected: { verdict: 'optimal', objective: { value: fval, tolerance: 1e-5 } } };
};

/** The planted multipliers also suit the objective's gradient at x, as a linear objective. */
function linear(seed) {
  const { problem, x } = planted(seed, { degenerate: seed % 2 === 1 });
  const f = problem.f.map((cost, j) => cost + dot(problem.H[j], x));
  return {
    problem: { ...problem, H: null, f },
    expected: { verdict: 'optimal', objective: { value: dot(f, x), tolerance: 1e-5 } },
  };
}

/**
 * Asks for a better objective than the best. In small quantities, a gap of 0.1 has certificates with entries of 1e9,
 * whose rounding alone is above the tolerance.
 */
function infeasible(seed) {
  const { problem, fval } = planted(seed, { cones: seed % 3, quadratic: false });
  return {
    problem: { ...problem, A: [...problem.A, problem.f], b: [...problem.b, fval - 10] },
    expected: { verdict: 'infeasible' },
  };
}

const KINDS = {
  linear,
  quadratic: optimum({}),
  conic: optimum({ cones: 3, quadratic: false }),
  mixed: optimum({ cones: 2 }),
  infeasible,
};

describe.each(DISGUISES)('in %s', (name) => {
  it.each(Object.keys(KINDS))('%s problems get no wrong answer, and nearly all are solved', (kind) => {
    const failures = list(SEEDS, (seed) => {
      const { problem, expected } = KINDS[kind](seed);
      const model = fromProblem(problem);
      const disguise = new Disguised(model, name, new Random(`${name} ${seed}`));
      const disguised = toProblem(disguise.model);
      const result = coneprog(disguised);
      if (result.exitflag < -3 || result.exitflag === 0)
        return { seed, grade: 'unsolved', reason: result.status };
      return { seed, ...judgeDisguised({ problem, model, expected }, disguise, answerOf(disguised, result)) };
    }).filter(({ grade }) => grade !== 'solved');
    expect(failures.filter(({ grade }) => grade === 'wrong')).toEqual([]);
    expect(failures.length, JSON.stringify(failures)).toBeLessThanOrEqual(0.03 * SEEDS);
  });
});
