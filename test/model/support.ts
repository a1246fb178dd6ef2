import { ConeprogError } from 'coneprog';
import { expect } from 'vitest';

export { seededNormal, seededUniform } from '../../examples/lib/random.js';

export const TIGHT = { constraintTolerance: 1e-8, optimalityTolerance: 1e-8, threads: 1 };

export const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
export const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));

/** The solution, which must be optimal. */
export function optimum(model, options = TIGHT) {
  const solution = model.solve(options);
  expect(solution.status, solution.output.message).toBe('optimal');
  return solution;
}

/** Each number is within `tolerance` × (`floor` + |expected|). */
export function expectClose(actual, expected, tolerance = 1e-6, floor = 1) {
  const [found, wanted] = [[actual].flat(2), [expected].flat(2)];
  expect(found.length).toBe(wanted.length);
  for (const [k, value] of wanted.entries()) {
    const error = Math.abs(found[k] - value);
    expect(error, `entry ${k} is ${found[k]}, not ${value}`).toBeLessThanOrEqual(
      tolerance * (floor + Math.abs(value)),
    );
  }
}

/** The call throws a `ConeprogError` with this code, whose message holds each piece. */
export function expectError(call, code, ...pieces) {
  let error: unknown;
  try {
    call();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(ConeprogError);
  expect(error.code, error.message).toBe(code);
  for (const piece of pieces) expect(error.message).toContain(piece);
}
