import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { ConeprogError, type Problem, type Result, secondordercone } from 'coneprog';
import { expect } from 'vitest';
import { seededNormal } from '../../examples/lib/random.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const LINEAR_SOLVERS = ['auto', 'augmented', 'normal', 'normal-dense', 'schur', 'prodchol'] as const;

export const TIGHT = { constraintTolerance: 1e-9, optimalityTolerance: 1e-9 };

export const identity = (n) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => +(i === j)));

export const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** Minimise −3x − 4y on the unit disc: −5 at (0.6, 0.8). */
export const disc = (): Problem => ({
  f: [-3, -4],
  socConstraints: secondordercone(identity(2), [], [], -1),
});

/** A dense problem with every kind of constraint, in lists of rows. The origin is strictly feasible. */
export function randomProblem(seed, n = 6) {
  const normal = seededNormal(seed);
  const vector = (length = n) => Array.from({ length }, normal);
  const matrix = (rows) => Array.from({ length: rows }, () => vector());
  const cone = (rows) => {
    const b = vector(rows);
    return secondordercone(matrix(rows), b, vector(), -1 - Math.hypot(...b));
  };
  return {
    f: vector(),
    socConstraints: [cone(3), cone(n)],
    A: matrix(4),
    b: vector(4).map((value) => 0.1 + Math.abs(value)),
    Aeq: matrix(2),
    beq: [0, 0],
    lb: vector().map((value) => -0.2 - Math.abs(value)),
    ub: vector().map((value) => 0.2 + Math.abs(value)),
  };
}

export function expectClose(actual, expected, tolerance = 1e-5) {
  const [found, wanted] = [[actual].flat(2), [expected].flat(2)];
  expect(found).toHaveLength(wanted.length);
  for (const [i, value] of wanted.entries()) {
    expect(typeof found[i]).toBe('number');
    expect(Math.abs(found[i] - value), `${found} against ${wanted}`).toBeLessThan(
      tolerance * (1 + Math.abs(value)),
    );
  }
}

export function optimal(result: Result) {
  if (result.status !== 'optimal') throw new Error(result.output.message);
  return result;
}

/** A result without the one field that differs from run to run. */
export const timeless = (result: Result) => ({ ...result, output: { ...result.output, time: 0 } });

export function refusal(call): ConeprogError {
  try {
    call();
  } catch (error) {
    if (error instanceof ConeprogError) return error;
    throw error;
  }
  throw new Error('nothing was thrown');
}

/** Runs a CommonJS script in a process of its own, which is killed if it hangs. */
export function runScript(source, { flags = [] as string[], cwd = ROOT } = {}) {
  const child = spawn(process.execPath, [...flags, '-e', source], {
    cwd,
    timeout: 100_000,
    killSignal: 'SIGKILL',
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (data) => (output.stdout += data));
  child.stderr.on('data', (data) => (output.stderr += data));
  return new Promise<typeof output & { status }>((resolve) =>
    child.on('close', (code, signal) => resolve({ ...output, status: signal ?? code })),
  );
}
