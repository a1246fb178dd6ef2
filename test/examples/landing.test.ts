import { coneprog, verify } from 'coneprog';
import { expect, test } from 'vitest';
import { landingData, landingProblem } from '../../examples/models/landing.js';

// A long chain of equalities over free variables has pivots at both ends of the range of doubles.
test.each([2000, 5000])('a landing of %i steps is solved', (steps) => {
  const coarse = coneprog(landingProblem(landingData(500)));
  const result = coneprog(landingProblem(landingData(steps)));
  expect(result.status).toBe('optimal');
  expect(result.fval).toBeCloseTo(coarse.fval as number, 0);
});

test.each([10, 30, 40])('a landing in %i seconds is proved impossible', (duration) => {
  const problem = landingProblem({ ...landingData(500), duration });
  const result = coneprog(problem);
  expect(result.status).toBe('infeasible');
  expect(verify(problem, result).ok).toBe(true);
});
