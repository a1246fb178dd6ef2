import { coneprog, verify } from 'coneprog';
import { expect, test } from 'vitest';
import { disc, identity, optimal, randomProblem, refusal } from './support.js';

const infeasible = { ...disc(), lb: [2, 0] };
const unbounded = { f: [1, 1], sense: 'max' as const, A: [[1, -1]], b: [0] };

test.each([
  ['a solution', randomProblem(1)],
  [
    'a maximum',
    { ...disc(), H: identity(2).map((row) => row.map((value) => -value)), offset: 3, sense: 'max' as const },
  ],
  ['a certificate', infeasible],
  ['a ray', unbounded],
])('accepts %s, and measures what output reports', (_, problem) => {
  const result = JSON.parse(JSON.stringify(coneprog(problem)));
  const { primalfeasibility, dualfeasibility, dualitygap } = result.output;
  expect(verify(problem, result)).toMatchObject({ ok: true, primalfeasibility, dualfeasibility, dualitygap });
});

test('finds a changed point, multiplier or objective', () => {
  const result = optimal(coneprog(disc()));
  const finding = (changes) => verify(disc(), { ...result, ...changes });
  // ‖(3, 4)‖ − 1 over 1 + ‖(1, 3, 4)‖.
  expect(finding({ x: [3, 4] })).toMatchObject({
    ok: false,
    primalfeasibility: expect.closeTo(4 / (1 + Math.sqrt(26)), 12),
  });
  expect(finding({ x: [0, 0], fval: 0 }).message).toMatch(/^The check fails: the gap is/);
  expect(finding({ lambda: { ...result.lambda, lower: [1, 0] } }).message).toContain('the dual error');
  expect(finding({ lambda: { ...result.lambda, soc: [1] } }).message).toContain('lambda.soc');
  expect(finding({ fval: -6 }).message).toContain('fval');
});

test("finds that a certificate or a ray is another problem's", () => {
  expect(verify({ ...infeasible, lb: [0, 0] }, coneprog(infeasible)).ok).toBe(false);
  expect(verify({ ...unbounded, ub: 5 }, coneprog(unbounded)).ok).toBe(false);
});

test('judges an unfinished result by its point, at the tolerances given', () => {
  const problem = randomProblem(2);
  const early = coneprog(problem, { maxIterations: 3 });
  expect(verify(problem, early).ok).toBe(false);
  expect(verify(problem, early, { constraintTolerance: 10, optimalityTolerance: 10 }).ok).toBe(true);
});

test('refuses a result of another shape', () => {
  const result = coneprog(disc());
  expect(refusal(() => verify(randomProblem(1), result)).message).toBe(
    'result.x has 2 entries, but the problem needs 6',
  );
  expect(refusal(() => verify(disc(), null as never)).code).toBe('INVALID_ARGUMENT');
  expect(refusal(() => verify(disc(), { ...result, exitflag: -2 } as never)).message).toContain('contradict');
});
