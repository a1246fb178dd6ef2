// Workers that are ended mid-solve. The main thread loads coneprog last, so Node unloads the binary with each
// worker, while the pool's threads still run its code.
const { once } = require('node:events');
const { setTimeout: sleep } = require('node:timers/promises');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { assertNear, runChecks } = require('./support.cjs');

/** Each is called again and again. */
const SOLVES = {
  'a sync solve': (api, problem, options) => api.coneprog(problem, options),
  'an async solve': (api, problem, options) => api.coneprogAsync(problem, options),
  'a batch': (api, problem, options) => api.coneprogBatch([problem, problem, problem], options),
};

async function solveForEver() {
  const api = require('coneprog');
  const { problem } = require('./problems.cjs').chain();
  const options = { threads: 2, onIteration: () => parentPort.postMessage('under way') };
  for (;;) await SOLVES[workerData](api, problem, options);
}

async function endDuring(name) {
  const worker = new Worker(__filename, { workerData: name });
  await once(worker, 'message');
  await worker.terminate();
  // Time for a thread that outlived its code to crash.
  await sleep(300);
}

async function solveOnMainThread() {
  const { problem, fval } = require('./problems.cjs').disc();
  assertNear((await require('coneprog').coneprogAsync(problem)).fval, fval);
}

if (isMainThread) {
  const endings = Object.keys(SOLVES).map((name) => [`a worker ends during ${name}`, () => endDuring(name)]);
  runChecks({ ...Object.fromEntries(endings), 'the pool lives on': solveOnMainThread });
} else {
  solveForEver();
}
