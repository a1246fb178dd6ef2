// Limits, starts, threads and memory, on searches of many nodes.

import { coneprog, type IntegerProblem, type Progress, secondordercone, verify } from 'coneprog';
import { expect, test } from 'vitest';
import { seededNormal, seededUniform } from '../../examples/lib/random.js';
import { dot, expectClose, timeless } from '../api/support.js';
import { times } from './problems.js';

/** Binary choices whose sums in several measures should each come near a half: the relaxation says little. */
function split(n: number, measures: number): IntegerProblem {
  const uniform = seededUniform(5);
  const weights = times(measures, () => times(n, () => 100 * uniform()));
  const misses = (i: number) => times(2 * measures, (k) => +(k === i) - +(k === measures + i));
  return {
    f: [...times(n, () => 0), ...times(2 * measures, () => 1)],
    Aeq: weights.map((row, i) => [...row, ...misses(i)]),
    beq: weights.map((row) => row.reduce((sum, weight) => sum + weight) / 2),
    lb: 0,
    ub: [...times(n, () => 1), ...times(2 * measures, () => Infinity)],
    integers: times(n, (j) => j),
  };
}

/** The least variance of at most `most` of `n` assets, in H and as the square of a cone's head. */
function holdings(n: number, most: number) {
  const normal = seededNormal(3);
  const padded = (weights: number[], switches = times(n, () => 0), risk = 0) => [
    ...weights,
    ...switches,
    risk,
  ];
  const own = (j: number, value: number) => times(n, (k) => (k === j ? value : 0));
  const exposures = [
    times(n, () => 0.15 + 0.04 * normal()),
    ...times(3, () => times(n, () => 0.05 * normal())),
  ];
  const risks = [...exposures, ...times(n, (j) => own(j, 0.25 + 0.04 * normal()))].map((row) => padded(row));
  const [zeros, ones] = [0, 1].map((value) => times(n, () => value));
  const limits = {
    A: [...times(n, (j) => padded(own(j, 1), own(j, -1))), padded(zeros, ones)],
    b: [...zeros, most],
    Aeq: [padded(ones)],
    beq: [1],
    lb: 0,
    ub: padded(ones, ones, 1),
    integers: times(n, (j) => n + j),
  };
  const columns = risks[0].map((_, j) => risks.map((row) => row[j]));
  const risk = padded(zeros, zeros, 1);
  return {
    quadratic: { ...limits, f: padded(zeros), H: columns.map((a) => columns.map((b) => 2 * dot(a, b))) },
    conic: { ...limits, f: risk, socConstraints: secondordercone(risks, [], risk, 0) },
  };
}

test('the answer has the same bits on any number of threads', () => {
  const [one, ...others] = [1, 2, undefined].map((threads) => coneprog(split(17, 3), { threads }));
  expect(one.status).toBe('optimal');
  expect(one.output.numnodes).toBeGreaterThan(300);
  for (const other of others) expect(timeless(other)).toEqual(timeless(one));
});

test('the bound only rises and the best point only improves, up to the limit on nodes', () => {
  const seen: Progress[] = [];
  const result = coneprog(split(30, 4), {
    maxNodes: 333,
    onProgress: (progress) => void seen.push(progress),
  });
  expect(result).toMatchObject({ status: 'node-limit', output: { numnodes: 333 } });
  const [bounds, values] = [
    seen.map(({ bound }) => bound),
    seen.filter(({ x }) => x).map(({ fval }) => -fval),
  ];
  for (const rising of [bounds, values]) expect(rising).toEqual(rising.toSorted((a, b) => a - b));
  expect(seen.findLast(({ x }) => x).x).toEqual(result.x);
  expect(result.output.bound).toBeLessThan(result.fval);
});

test('a time limit returns the best point so far', () => {
  const x0 = times(58, (j) => j % 2);
  const { status, x, fval, output } = coneprog({ ...split(50, 4), x0 }, { maxTime: 1 });
  expect(status).toBe('time-limit');
  expect(x.slice(0, 50).every(Number.isInteger)).toBe(true);
  expect(output.bound).toBeLessThan(fval);
});

test('x0 gives the first point, of which only the integers count, and a bad one does no harm', () => {
  const { quadratic } = holdings(12, 3);
  const best = coneprog(quadratic);
  const x0 = best.x.map((value, j) => (quadratic.integers.includes(j) ? value + 1e-7 : 99));
  expectClose(coneprog({ ...quadratic, x0 }, { maxNodes: 0 }).x.slice(0, 24), best.x.slice(0, 24));
  for (const value of [0, 1, 7.5]) {
    expectClose(coneprog({ ...quadratic, x0: x0.map(() => value) }).fval / best.fval, 1, 1e-4);
  }
});

test('with little memory the search goes depth first, to the same optimum', () => {
  const [free, tight] = [undefined, 300_000].map((memoryLimit) => coneprog(split(17, 3), { memoryLimit }));
  expect(tight.status).toBe('optimal');
  expectClose(tight.fval, free.fval);
  expect(tight.output.numnodes).not.toBe(free.output.numnodes);
});

test('relaxations without a verdict prove nothing', () => {
  const { fval } = coneprog(split(10, 3));
  const { status, output } = coneprog(split(10, 3), { maxIterations: 1, presolve: false });
  expect(status).toBe('iteration-limit');
  expect(output.bound).toBeLessThanOrEqual(fval);
});

test('a limit on holdings is proved in few nodes, in H and in a cone', () => {
  const { quadratic, conic } = holdings(50, 8);
  const results = [quadratic, conic].map((problem) => coneprog(problem, { maxNodes: 500 }));
  expect(results.map(({ status }) => status)).toEqual(['optimal', 'optimal']);
  expectClose(results[1].fval ** 2 / results[0].fval, 1, 2e-4);
  expect(verify(conic, results[1]).ok).toBe(true);
});
