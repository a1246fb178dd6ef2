import { coneprog, coneprogAsync, type Iteration, optimoptions } from 'coneprog';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { disc, expectClose, randomProblem, refusal } from './support.js';

afterEach(() => vi.restoreAllMocks());

test('optimoptions builds and extends plain options', () => {
  const options = optimoptions('coneprog', 'Display', 'final', 'maxiterations', 5);
  expect(options).toEqual({ display: 'final', maxIterations: 5 });
  expect(optimoptions(options, 'MaxIterations', 9, { LinearSolver: 'schur' })).toEqual({
    display: 'final',
    maxIterations: 9,
    linearSolver: 'schur',
  });
  expect(options.maxIterations).toBe(5);
  expect(refusal(() => optimoptions('coneprog', 'Display')).message).toContain("no value for 'Display'");
  expect(refusal(() => optimoptions('linprog' as never)).code).toBe('INVALID_ARGUMENT');
});

test.each([
  [{ maxIteration: 5 }, 'UNKNOWN_OPTION', "did you mean 'maxIterations'?"],
  [{ MaxIter: 5 }, 'UNKNOWN_OPTION', "did you mean 'MaxIterations'?"],
  [{ TolCon: 1 }, 'UNKNOWN_OPTION', "did you mean 'ConstraintTolerance'?"],
  [{ maxIterations: 1.5 }, 'INVALID_OPTION', 'a whole number'],
  [{ optimalityTolerance: 0 }, 'INVALID_OPTION', 'a positive finite number'],
  [{ maxTime: Number.NaN }, 'INVALID_OPTION', 'maxTime is NaN'],
  [{ linearSolver: 'lu' }, 'INVALID_OPTION', "'normal-dense'"],
  [{ signal: new AbortController() }, 'INVALID_OPTION', 'an AbortSignal'],
  ['iter', 'INVALID_OPTION', 'a plain object'],
])('%o is refused', (options, code, message) => {
  const error = refusal(() => coneprog(disc(), options as never));
  expect(error.code).toBe(code);
  expect(error.message).toContain(message);
});

test("a call's options are laid over the problem's, one by one", () => {
  const problem = { ...randomProblem(1), options: { maxIterations: 1, LinearSolver: 'schur' as const } };
  expect(coneprog(problem, { MaxIterations: 2 }).output).toMatchObject({
    iterations: 2,
    linearsolver: 'schur',
  });
  expect(coneprog(problem, { maxIterations: Infinity }).status).toBe('optimal');
});

test('tolerances reach the solver', () => {
  const { output } = coneprog(randomProblem(2), { constraintTolerance: 1e-9, optimalityTolerance: 1e-10 });
  expect(Math.max(output.primalfeasibility, output.dualfeasibility)).toBeLessThanOrEqual(1e-9);
  expect(output.dualitygap).toBeLessThanOrEqual(1e-10);
});

describe.each([
  ['coneprog', async (problem, options) => coneprog(problem, options)],
  ['coneprogAsync', coneprogAsync],
])('%s', (_, solve) => {
  const printed = async (display) => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    log.mockClear();
    const result = await solve(disc(), { display });
    return { result, lines: log.mock.calls.map(([line]) => line) };
  };

  test('display prints nothing, the message, or a table', async () => {
    for (const quiet of [undefined, 'off', 'none']) expect((await printed(quiet)).lines).toEqual([]);
    expect((await printed('final')).lines).toEqual(['Optimal solution found.']);
    const { result, lines } = await printed('iter');
    expect(lines[0]).toMatch(/Iter +Fval +Primal Infeas +Dual Infeas +Gap Infeas/);
    expect(lines).toHaveLength(result.output.iterations + 3);
    expect(lines.at(-2)).toMatch(/-(5\.0000|4\.9999)\d\de\+00/);
  });

  test("onIteration sees every iterate, in the problem's sense", async () => {
    const seen: Iteration[] = [];
    const problem = { ...disc(), sense: 'max' as const, offset: 10 };
    const result = await solve(problem, { onIteration: (figures) => void seen.push(figures) });
    expect(seen.map(({ iteration }) => iteration)).toEqual([
      ...new Array(result.output.iterations + 1).keys(),
    ]);
    expectClose(seen.at(-1)?.fval, 15);
    expect(seen[0]).not.toHaveProperty('index');
  });

  test('returning false stops at that iteration', async () => {
    const result = await solve(randomProblem(3), { onIteration: ({ iteration }) => iteration < 2 });
    expect(result).toMatchObject({ exitflag: -1, output: { iterations: 2 } });
  });

  test.each([new RangeError('mine'), 'a string', undefined])(
    'the exception %s reaches the caller',
    async (thrown) => {
      const onIteration = vi.fn(() => {
        throw thrown;
      });
      await expect(solve(disc(), { onIteration })).rejects.toBe(thrown);
      expect(onIteration).toHaveBeenCalledOnce();
    },
  );

  test('onIteration may solve another problem', async () => {
    const inner: string[] = [];
    const result = await solve(disc(), { onIteration: () => inner.push(coneprog(randomProblem(4)).status) });
    expectClose(result.x, [0.6, 0.8]);
    expect(new Set(inner)).toEqual(new Set(['optimal']));
  });

  test('a signal fails the solve with its reason, aborted before or during it', async () => {
    const reason = new Error('enough');
    const controller = new AbortController();
    const onIteration = vi.fn(({ iteration }) => void (iteration === 1 && controller.abort(reason)));
    const options = { signal: controller.signal, onIteration };
    await expect(solve(randomProblem(5), options)).rejects.toBe(reason);
    await expect(solve(randomProblem(5), options)).rejects.toBe(reason);
    expect(onIteration).toHaveBeenCalledTimes(2);
  });
});
