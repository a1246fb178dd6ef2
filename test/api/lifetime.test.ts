// Each case runs in a process of its own, which must end by itself, cleanly.
import { expect, test } from 'vitest';
import { runScript } from './support.js';

/** Source that defines `api` and `problem`, a chain of discs that takes a good many milliseconds. */
const SETUP = `
  const api = require(process.cwd() + '/dist');
  const n = 20000;
  const rows = [], columns = [], values = [];
  for (let j = 0; j + 1 < n; j++) rows.push(3 * j + 1, 3 * j + 2), columns.push(j, j + 1), values.push(1, 1);
  const G = api.sparse(rows, columns, values, 3 * (n - 1), n);
  const h = Array.from({ length: G.rows }, (_, i) => (i % 3 ? 0 : -1));
  const problem = {
    f: Array.from({ length: n }, (_, j) => Math.sin(j)),
    socConstraints: api.stackedcones(G, h, new Array(n - 1).fill(3)),
  };`;

const CLEAN = { stdout: 'ended\n', stderr: '', status: 0 };

/** Source that never finishes, and calls `started` once native work is under way. */
const ENDLESS = {
  coneprog: 'started(); for (;;) api.coneprog(problem);',
  'coneprog, watched': 'for (;;) api.coneprog(problem, { onIteration: started });',
  coneprogAsync:
    '(async () => { for (;;) { const next = api.coneprogAsync(problem); started(); await next; } })();',
  'a watched batch':
    '(async () => { for (;;) await api.coneprogBatch(Array(8).fill(problem), { onIteration: started }); })();',
  'a Solver':
    '(async (solver) => { for (;;) await solver.solveAsync({ onIteration: started }); })(new api.Solver(problem));',
};

const inWorker = (source) =>
  `new (require('node:worker_threads').Worker)(${JSON.stringify(
    `${SETUP} const started = () => require('node:worker_threads').parentPort.postMessage(0); ${source}`,
  )}, { eval: true })`;

test('a pending solve keeps the process alive, and an idle pool does not', async () => {
  const source = `${SETUP} api.coneprogAsync(problem).then(({ exitflag }) => exitflag === 1 && console.log('ended'));`;
  expect(await runScript(source)).toEqual(CLEAN);
});

test('workers solve side by side with the main thread', async () => {
  const worker = inWorker(
    `api.coneprogAsync(problem).then(({ fval }) => require('node:worker_threads').parentPort.postMessage(fval));`,
  );
  const source = `${SETUP}
    const answer = (worker) => new Promise((resolve) => worker.on('message', resolve));
    Promise.all([answer(${worker}), answer(${worker}), api.coneprog(problem).fval])
      .then((values) => new Set(values).size === 1 && console.log('ended'));`;
  expect(await runScript(source)).toEqual(CLEAN);
});

test.each(Object.entries(ENDLESS))(
  'a worker can be ended during %s, and the pool lives on',
  async (_, endless) => {
    const source = `(async () => {
    for (const delay of [0, 3, 20]) {
      const worker = ${inWorker(endless)};
      await new Promise((resolve) => worker.once('message', () => setTimeout(resolve, delay)));
      await worker.terminate();
    }
    const results = await require('./dist').coneprogBatch(Array(8).fill({ f: [1], lb: 0 }));
    if (results[7].exitflag === 1) console.log('ended');
  })();`;
    expect(await runScript(source)).toEqual(CLEAN);
  },
);

test.each(Object.entries(ENDLESS))('the process can exit while a worker is in %s', async (_, endless) => {
  const source = `${inWorker(endless)}.once('message', () => { console.log('ended'); process.exit(0); });`;
  expect(await runScript(source)).toEqual(CLEAN);
});

test.each(Object.entries(ENDLESS).slice(1))('the process can exit during %s', async (_, endless) => {
  const source = `${SETUP} const started = () => { console.log('ended'); process.exit(0); }; ${endless}`;
  expect(await runScript(source)).toEqual(CLEAN);
});

test("a Solver's native memory is reported, and freed by dispose or by the collector", async () => {
  const source = `${SETUP} (async () => {
    const native = require('./dist/solve/addon.js').addon();
    const empty = native.openSolver(new Uint32Array(32), new Float64Array(32));
    const external = async () => {
      for (let i = 0; i < 4; i++) gc(), await new Promise((resolve) => setTimeout(resolve, 10));
      return native.reportMemory(empty) - process.memoryUsage().arrayBuffers;
    };
    const solved = () => { const solver = new api.Solver(problem); solver.solve(); return solver; };
    const before = await external();
    const held = [solved(), solved()];
    const sizes = [await external()];
    held[0].dispose();
    sizes.push(await external());
    held.length = 0;
    sizes.push(await external());
    console.log(JSON.stringify(sizes.map((size) => size - before)));
  })();`;
  const [two, one, none] = JSON.parse((await runScript(source, { flags: ['--expose-gc'] })).stdout);
  expect(one).toBeGreaterThan(2e6);
  expect(two / one).toBeCloseTo(2, 1);
  expect(none / one).toBeCloseTo(0, 1);
});
