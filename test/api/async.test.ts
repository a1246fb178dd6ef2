import { getEventListeners } from 'node:events';
import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { ConeprogError, coneprog, coneprogAsync, coneprogBatch, type Iteration } from 'coneprog';
import { describe, expect, test, vi } from 'vitest';
import { disc, LINEAR_SOLVERS, ROOT, randomProblem, timeless } from './support.js';

const several = (count, n = 6) =>
  Array.from({ length: count }, (_, seed) => randomProblem(seed, n + (seed % 5)));

describe('coneprogAsync', () => {
  test.each(LINEAR_SOLVERS)('gives the bits of coneprog under %s, many at once', async (linearSolver) => {
    const problems = several(20);
    const results = await Promise.all(problems.map((problem) => coneprogAsync(problem, { linearSolver })));
    expect(results.map(timeless)).toEqual(
      problems.map((problem) => timeless(coneprog(problem, { linearSolver }))),
    );
  });

  test('copies its input before it returns', async () => {
    const { f, socConstraints, A, b } = randomProblem(1);
    const costs = Float64Array.from(f);
    const expected = timeless(coneprog(costs, socConstraints, A, b));
    const pending = coneprogAsync(costs, socConstraints, A, b);
    costs.fill(Number.NaN);
    A.length = 0;
    expect(timeless(await pending)).toEqual(expected);
  });

  test('runs at most one solve for each core, and leaves fs free', async () => {
    const running = new Set<number>();
    let most = 0;
    const solves = several(4 * availableParallelism() + 8).map((problem, i) => {
      const onIteration = ({ iteration }) => {
        running.add(i);
        most = Math.max(most, running.size);
        return iteration < 3 || !running.delete(i);
      };
      return coneprogAsync(problem, { onIteration });
    });
    expect((await stat(ROOT)).isDirectory()).toBe(true);
    await Promise.all(solves);
    expect(most).toBeGreaterThan(0);
    expect(most).toBeLessThanOrEqual(availableParallelism());
  });

  test('one signal stops many solves, running or waiting, with one listener that is then removed', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    await coneprogAsync(disc(), { signal });
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);

    const onIteration = vi.fn(() => controller.abort('deadline'));
    const solves = several(50).map((problem) => coneprogAsync(problem, { signal, onIteration }));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    expect(await Promise.allSettled(solves)).toEqual(
      solves.map(() => ({ status: 'rejected', reason: 'deadline' })),
    );
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
    expect((await coneprogAsync(disc())).status).toBe('optimal');
    expect(onIteration).toHaveBeenCalledOnce();
  });

  test('a loop of aborted solves lets the event loop turn, where their callbacks are freed', async () => {
    const turned = vi.fn();
    setImmediate(turned);
    const controller = new AbortController();
    const pending = coneprogAsync(disc(), { signal: controller.signal });
    controller.abort('gone');
    await expect(pending).rejects.toBe('gone');
    expect(turned).toHaveBeenCalled();
  });

  test('AbortSignal.timeout rejects with its TimeoutError', async () => {
    const signal = AbortSignal.timeout(1);
    const onIteration = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    const pending = coneprogBatch(several(200), { signal, onIteration });
    await expect(pending).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});

describe('coneprogBatch', () => {
  test('takes any iterable and keeps its order, verdicts of all kinds included', async () => {
    const problems = [...several(300), { f: [1] }, { f: [1], lb: 1, ub: 0 }];
    const results = await coneprogBatch(problems.values());
    expect(results.map(timeless)).toEqual(problems.map((problem) => timeless(coneprog(problem))));
    expect(await coneprogBatch([])).toEqual([]);
  });

  test('copies each problem as it is yielded', async () => {
    const problem = { f: [1], lb: [0] };
    function* reused() {
      for (problem.lb[0] = 1; problem.lb[0] <= 3; problem.lb[0]++) yield problem;
    }
    expect((await coneprogBatch(reused())).map(({ fval }) => Math.round(fval as number))).toEqual([1, 2, 3]);
  });

  test.each([
    [{ f: [1, 2], lb: [0] }, 'SIZE_MISMATCH'],
    [{ f: [1], H: [[-1]] }, 'NOT_CONVEX'],
    [null, 'INVALID_ARGUMENT'],
  ])('reports %j with its index before any work starts', async (bad, code) => {
    const onIteration = vi.fn();
    const error = await coneprogBatch([...several(30), bad, bad] as never, { onIteration }).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(ConeprogError);
    expect(error).toMatchObject({ code, index: 30, message: expect.stringMatching(/^problems\[30\]: /) });
    expect(onIteration).not.toHaveBeenCalled();
  });

  test('refuses one problem in place of a list', async () => {
    await expect(coneprogBatch(disc() as never)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  });

  test("honours each problem's options, and false stops only that problem", async () => {
    const [a, b, c] = several(3);
    const onIteration = ({ index }: Iteration) => index !== 2;
    const results = await coneprogBatch([a, { ...b, options: { maxIterations: 1 } }, c], { onIteration });
    expect(results.map(({ status }) => status)).toEqual(['optimal', 'iteration-limit', 'stopped']);
  });

  test('an exception from onIteration ends the whole batch', async () => {
    const onIteration = vi.fn(() => {
      throw new Error('mine');
    });
    await expect(coneprogBatch(several(40), { onIteration })).rejects.toThrow('mine');
    await coneprogAsync(disc());
    expect(onIteration).toHaveBeenCalledOnce();
  });
});
