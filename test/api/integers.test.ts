import { coneprog, coneprogAsync, coneprogBatch, type Progress, Solver, verify } from 'coneprog';
import { expect, onTestFinished, test, vi } from 'vitest';
import { seededNormal } from '../../examples/lib/random.js';
import { disc, dot, expectClose, identity, refusal, timeless } from './support.js';

/** The relaxation has 20.25 + 100, and the best whole point is (3, 1). */
const lots = {
  sense: 'max' as const,
  f: [5, 4],
  offset: 100,
  A: [
    [6, 4],
    [1, 2],
  ],
  b: [23, 6],
  lb: 0,
  integers: [0, 1],
};

/** The nearest whole point under a skewed norm: a point is easy to find, and its proof takes many nodes. */
function lattice(n = 16) {
  const normal = seededNormal(1);
  const basis = identity(n).map((row) => row.map(normal));
  const H = basis.map((a) => basis.map((b) => dot(a, b)));
  const target = basis.map(normal);
  const f = H.map((row) => -dot(row, target));
  return { f, H, offset: -dot(f, target) / 2, lb: -9, ub: 9, integers: [...f.keys()] };
}

test('every way of solving gives the same result, in the sense of the problem', async () => {
  const result = coneprog(lots);
  expect(result).toMatchObject({ status: 'optimal', x: [3, 1], fval: 119, certificate: null });
  expect(result.output.bound).toBeGreaterThanOrEqual(119);
  expect(result.output.relativegap).toBeLessThanOrEqual(1e-4);
  const solver = new Solver(lots);
  const [batched, continuous] = await coneprogBatch([lots, disc()], { maxNodes: 1000 });
  for (const other of [await coneprogAsync(lots), solver.solve(), await solver.solveAsync(), batched]) {
    expect(timeless(other)).toEqual(timeless(result));
  }
  expect(timeless(continuous)).toEqual(timeless(coneprog(disc())));
});

test('an empty list of integers still gives the figures of a search', () => {
  const { fval, output } = coneprog({ ...lots, integers: [] });
  expectClose([fval, output.bound], [120.25, 120.25], 1e-4);
  expect(coneprog({ ...lots, integers: undefined }).output).not.toHaveProperty('numnodes');
});

test('a Solver follows changes of vectors and of the integers', () => {
  const solver = new Solver(lots, { warmStart: true });
  solver.solve();
  solver.update({ b: [24, 6] });
  expect(solver.solve().x).toEqual([4, 0]);
  solver.update({ integers: [0] });
  expectClose(solver.solve().x, [3, 1.5]);
  solver.update({ f: [1], A: [[2]], b: [5] });
  expect(solver.solve().x).toEqual([2]);
});

test('onProgress gets each better point, and stopping returns the last', async () => {
  for (const solve of [coneprog, coneprogAsync]) {
    const seen: Progress[] = [];
    const result = await solve(lattice(), {
      onProgress: (progress) => seen.push(progress) && progress.x === null,
    });
    expect(result).toMatchObject({ status: 'stopped', exitflag: -1 });
    expect(result.fval).toBeLessThanOrEqual(seen.at(-1).fval + 1e-9);
    expect(seen.at(-1).x.every(Number.isInteger)).toBe(true);
    expect(result.output.bound).toBeLessThanOrEqual(result.fval);
    expect(result.output.message).toMatch(/^Stopped on request after \d+ nodes?\. The best integer point/);
  }
});

test('onProgress speaks in the sense of the problem, and tells the position in a batch', async () => {
  const seen: Progress[] = [];
  await coneprogBatch([disc(), lots], { onProgress: (progress) => seen.push(progress) });
  expect(seen.findLast(({ x }) => x !== null)).toMatchObject({
    x: [3, 1],
    fval: expect.closeTo(119),
    index: 1,
  });
  expect(seen.every(({ bound }) => bound >= 119 - 1e-6)).toBe(true);
});

test('what onProgress throws, and an abort, reach the caller', async () => {
  const onProgress = () => {
    throw new RangeError('mine');
  };
  expect(() => coneprog(lots, { onProgress })).toThrow('mine');
  await expect(coneprogAsync(lots, { onProgress })).rejects.toThrow('mine');
  const controller = new AbortController();
  const pending = coneprogAsync(lattice(), {
    signal: controller.signal,
    onProgress: () => controller.abort(7),
  });
  await expect(pending).rejects.toBe(7);
});

test('a limit gives a valid bound, and no point where none was found', () => {
  const limited = coneprog(lattice(), { maxNodes: 2 });
  expect(limited).toMatchObject({ status: 'node-limit', exitflag: 0 });
  expect(limited.output.message).toContain('maxNodes');
  const late = coneprog(lattice(), { maxTime: 0 });
  expect(late).toMatchObject({ status: 'time-limit', x: null, fval: null, lambda: null });
  expect(late.output).toMatchObject({ bound: -Infinity, relativegap: Infinity });
});

test("display 'iter' prints nodes, bound and gap", () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  coneprog(lots, { display: 'iter' });
  const lines = log.mock.calls.map(([line]) => line);
  expect(lines[0]).toMatch(/Nodes +Best +Bound +Gap +Time/);
  expect(lines.join('\n')).toMatch(/^ +\d+ +1\.190000e\+02 /m);
  expect(lines.at(-1)).toMatch(/^Optimal solution found/);
});

test('verify accepts the best point, and finds a fraction, a broken bound and an open gap', () => {
  const result = JSON.parse(JSON.stringify(coneprog(lots)));
  expect(verify(lots, result).ok).toBe(true);
  expect(verify(lots, { ...result, x: [3, 1 - 1e-9] }).message).toContain('whole number');
  expect(verify({ ...lots, ub: 2 }, result).message).toContain('the primal error');
  expect(verify(lots, { ...result, output: { ...result.output, bound: 120 } }).message).toContain(
    'output.bound',
  );
  expect(verify(lots, coneprog(lots, { maxTime: 0 })).ok).toBe(false);
});

test.each([
  [{ integers: [0, 2] }, 'INDEX_OUT_OF_RANGE', 'integers[1] is 2, but it must be a whole number from 0 to 1'],
  [{ integers: [0.5] }, 'INDEX_OUT_OF_RANGE', 'integers[0] is 0.5'],
  [{ integers: [true, false] }, 'INDEX_OUT_OF_RANGE', 'integers[0] is true'],
  [{ integers: [1, 0, 1] }, 'INVALID_ARGUMENT', 'integers[2] is 1, as integers[0] is'],
  [{ integers: 0 }, 'INVALID_ARGUMENT', "integers is 0, but it must be a list of variables' indices"],
  [{ integers: new Set([0]) }, 'INVALID_ARGUMENT', 'integers is an object'],
  [{ x0: [1] }, 'SIZE_MISMATCH', 'x0 has 1 entry, but f has 2'],
  [{ x0: [1, NaN] }, 'INVALID_NUMBER', 'x0[1] is NaN'],
  [{ x0: [1, 1], integers: null }, 'INVALID_ARGUMENT', 'x0 is only for a problem with integers'],
  [{ H: identity(2) }, 'NOT_CONVEX', 'H is not negative semidefinite'],
  [{ options: { maxNodes: -1 } }, 'INVALID_OPTION', 'option maxNodes is -1'],
])('refuses %j', (changes, code, message) => {
  const error = refusal(() => coneprog({ ...lots, ...changes } as never));
  expect([error.code, error.message]).toEqual([code, expect.stringContaining(message)]);
});
