// The pool, stopping, and errors that cross from native code.
const assert = require('node:assert/strict');
const { coneprog, coneprogAsync, coneprogBatch, Solver } = require('coneprog');
const { chain, disc } = require('./problems.cjs');
const { assertNear, runChecks } = require('./support.cjs');

const { problem, fval } = chain();

runChecks({
  async 'an async solve gives the answer of a sync one'() {
    const result = await coneprogAsync(problem);
    assertNear(result.fval, fval);
    assert.deepEqual(result.x, coneprog(problem).x);
  },

  async 'a batch keeps its order'() {
    const discs = Array.from({ length: 50 }, (_, k) => disc(k + 1));
    const results = await coneprogBatch(discs.map(({ problem }) => problem));
    for (const [k, { fval }] of discs.entries()) assertNear(results[k].fval, fval);
  },

  async 'a Solver takes new numbers'() {
    const solver = new Solver(disc().problem);
    assertNear(solver.solve().fval, 5);
    solver.update({ f: [5, 12] });
    assertNear((await solver.solveAsync({ warmStart: true })).fval, 13);
    solver.dispose();
  },

  async 'an abort mid-solve rejects with its reason, and the next solve works'() {
    const controller = new AbortController();
    const reason = new Error('enough');
    const options = { signal: controller.signal, onIteration: () => controller.abort(reason) };
    await assert.rejects(coneprogAsync(problem, options), reason);
    assertNear((await coneprogAsync(disc().problem)).fval, 5);
  },

  async 'a callback and a time limit stop a solve'() {
    const onIteration = ({ iteration }) => iteration < 2;
    assert.equal(coneprog(problem, { onIteration }).status, 'stopped');
    assert.equal((await coneprogAsync(problem, { onIteration })).status, 'stopped');
    assert.equal(coneprog(problem, { maxTime: 1e-9 }).status, 'time-limit');
  },

  async 'native errors keep their codes'() {
    assert.throws(() => coneprog({ f: [1], H: [[-1]] }), { code: 'NOT_CONVEX' });
    await assert.rejects(coneprogAsync(problem, { memoryLimit: 2e5 }), { code: 'MEMORY_LIMIT' });
  },

  'a panic unwinds into an exception'() {
    const { addon, fromNative } = require('./node_modules/coneprog/dist/solve/addon.js');
    const nonsense = () => addon().solve(new Uint32Array(24).fill(99), new Float64Array(24));
    assert.throws(nonsense, (error) => fromNative(error).code === 'INTERNAL');
    assertNear(coneprog(disc().problem).fval, 5);
  },
});
