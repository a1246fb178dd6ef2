// Prints the best time of each problem as JSON. It runs in a copy of test/platforms that has one binary installed.
// The times are the solver's own, since the musl binary runs on another Node than the others.
const assert = require('node:assert/strict');
const { join } = require('node:path');
const { coneprog, coneprogBatch, readProblem } = require('coneprog');
const { chain, disc, planted } = require('./problems.cjs');

/** How long each problem is solved again and again. */
const REPEAT_MS = 250;
const PUBLIC = ['lp/scagr7.mps.gz', 'lp/25fv47.mps.gz', 'qp/QSCFXM1.qps.gz', 'socp/nql30.cbf.gz'];

function secondsOf(result) {
  assert.equal(result.status, 'optimal');
  return result.output.time;
}

async function bestOf(measure) {
  const end = performance.now() + REPEAT_MS;
  let best = await measure();
  while (performance.now() < end) best = Math.min(best, await measure());
  return best;
}

async function main() {
  const small = planted(12, [4, 5, 6]).problem;
  const problems = {
    '2 variables': disc().problem,
    '12 variables': small,
    '1,000 small cones': chain().problem,
    'dense, 301 variables': planted(301, [203, 211]).problem,
  };
  const corpus = process.env.CONEPROG_CORPUS;
  for (const file of corpus ? PUBLIC : [])
    problems[file.split('.')[0]] = await readProblem(join(corpus, file));

  const times = {};
  for (const [name, problem] of Object.entries(problems)) {
    times[name] = await bestOf(() => secondsOf(coneprog(problem, { threads: 1 })));
  }
  // Threads contend for an allocator that has one lock.
  times['500 of 12 variables, on all cores'] = await bestOf(async () => {
    const results = await coneprogBatch(new Array(500).fill(small));
    return results.reduce((sum, result) => sum + secondsOf(result), 0);
  });
  console.log(JSON.stringify(times));
}

main();
