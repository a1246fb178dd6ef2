import { coneprog, type Options, type Problem, type Result, Solver, verify } from 'coneprog';
import { describe, expect, it } from 'vitest';
import { DISGUISES, Disguised } from '../../bench/judge/disguises.js';
import { judge, judgeDisguised } from '../../bench/judge/judge.js';
import { times } from '../../bench/model/builder.js';
import { toProblem } from '../../bench/model/model.js';
import { Random } from '../../bench/model/random.js';
import { answerOf } from '../../bench/ours/answer.js';
import { LINEAR_SOLVERS, optimal } from '../api/support.js';
import { planted, type Shape } from './nonsymmetric-planted.js';

const VERDICTS = ['optimal', 'infeasible', 'unbounded'] as const;
const DISGUISED = 30;
const SOLVED = { grade: 'solved', reason: '' };

/** The seed decides where the cones lie and whether there is an H. A large one has dense rows and columns too. */
function instanceOf(verdict: Shape['verdict'], seed: number, isLarge = false) {
  const random = new Random(`${seed}`);
  const variables = isLarge ? 60 + random.index(100) : 2 + random.index(12);
  const shape = {
    verdict,
    variables,
    cones: 1 + random.index(variables),
    onVariables: (seed % 3) / 2,
    quadratic: seed % 2 === 1,
    ...(isLarge && { denseColumns: seed % 4, denseCones: (seed % 5) % 3 }),
  };
  const instance = planted(shape, random);
  return { ...instance, problem: toProblem(instance.model) as Problem, random };
}

const solve = (problem: Problem, options: Options = {}): Result =>
  coneprog(problem, { threads: 1, ...options });

const isClaim = ({ status }: Result): boolean => VERDICTS.some((verdict) => verdict === status);

describe.each(VERDICTS)('a planted problem that is %s', (verdict) => {
  it.each(LINEAR_SOLVERS)('is solved by %s', (linearSolver) => {
    const instances = [
      ...times(30, (seed) => instanceOf(verdict, seed)),
      ...times(3, (seed) => instanceOf(verdict, seed, true)),
    ];
    // The normal equations square the condition, and may run out of digits before a certificate is exact.
    let excuses = verdict === 'optimal' || linearSolver === 'auto' || linearSolver === 'augmented' ? 0 : 1;
    for (const [index, instance] of instances.entries()) {
      const result = solve(instance.problem, { linearSolver });
      if (!isClaim(result) && excuses-- > 0) continue;
      expect([index, result.status]).toEqual([index, verdict]);
      expect(judge(instance, answerOf(instance.problem, result))).toEqual(SOLVED);
      expect(verify(instance.problem, result).ok).toBe(true);
      expect(linearSolver === 'auto' ? LINEAR_SOLVERS : [linearSolver]).toContain(result.output.linearsolver);
    }
  });

  // A certificate is scaled to an objective of 1 and then held to an absolute tolerance, which a disguise can put
  // beyond double precision. There may then be no verdict, but never another one.
  it.each(DISGUISES)('keeps its answer in disguise: %s', (name) => {
    let undecided = 0;
    for (let seed = 0; seed < DISGUISED; seed++) {
      const instance = instanceOf(verdict, seed);
      const disguised = new Disguised(instance.model, name, instance.random);
      const problem = toProblem(disguised.model) as Problem;
      const result = solve(problem);
      if (!isClaim(result)) undecided++;
      else expect(judgeDisguised(instance, disguised, answerOf(problem, result))).toEqual(SOLVED);
    }
    expect(undecided).toBeLessThanOrEqual(
      verdict === 'optimal' ? 0 : DISGUISED * (name === 'far-origin' ? 0.5 : 0.15),
    );
  });
});

it.each([172, 1041])('takes no residual times a far origin for a certificate: seed %i', (seed) => {
  const instance = instanceOf('optimal', seed);
  const disguised = new Disguised(instance.model, 'far-origin', instance.random);
  const problem = toProblem(disguised.model) as Problem;
  expect(judgeDisguised(instance, disguised, answerOf(problem, solve(problem)))).toEqual(SOLVED);
});

it('starts warm after a small change, and needs fewer iterations', () => {
  const iterations = { warm: 0, cold: 0 };
  for (let seed = 0; seed < 12; seed++) {
    const { problem, model, random } = instanceOf('optimal', seed, true);
    const boxed = {
      ...problem,
      lb: model.lb.map((lb) => Math.max(lb, -50)),
      ub: model.ub.map((ub) => Math.min(ub, 50)),
    };
    const f = model.f.map((cost) => cost * (1 + random.normal(0.001)));
    const solver = new Solver(boxed, { threads: 1, warmStart: true });
    solver.solve();
    solver.update({ f });
    const [warm, cold] = [optimal(solver.solve()), optimal(solve({ ...boxed, f }))];
    expect(Math.abs(warm.fval - cold.fval)).toBeLessThan(1e-5 * (1 + Math.abs(cold.fval)));
    iterations.warm += warm.output.iterations;
    iterations.cold += cold.output.iterations;
  }
  expect(iterations.warm).toBeLessThan(iterations.cold);
});
