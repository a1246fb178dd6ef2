// Solves problems of every kind, and leaves the objectives in answers.json to be compared across platforms.
const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const api = require('coneprog');
const { chain, disc, planted } = require('./problems.cjs');
const { assertNear, runChecks } = require('./support.cjs');

const answers = {};
const checks = {};

function record(name, { status, fval, output }, expected) {
  const tolerance = expected.tolerance || 1e-5;
  assert.equal(status, expected.status ?? 'optimal', output.message);
  if (status === 'optimal') assertNear(fval, expected.fval, tolerance);
  answers[name] = { fval, tolerance };
}

function solves(name, { problem, ...expected }, options) {
  checks[name] = () => {
    const result = api.coneprog(problem, options);
    record(name, result, expected);
    const { ok, message } = api.verify(problem, result);
    assert.ok(ok, message);
  };
}

solves('a disc', disc());
solves('a quadratic program', { problem: { f: [-4], H: [[2]], ub: 1 }, fval: -3 });
solves('an infeasible problem', { problem: { ...disc().problem, lb: 1 }, status: 'infeasible' });
solves('an unbounded problem', { problem: { f: [1, -1], lb: 0 }, status: 'unbounded' });
solves('a sparse chain', chain());

// The rows (r, s, t) or (S₁₁, S₂₁, S₂₂) of Gx − h, with the one variable in `row`.
const column = (row) => api.sparse([row], [0], [1], 3, 1);
const least = (cones, fval) => ({ problem: { f: [1], cones }, fval });
solves('an exponential cone', least(api.exponentialcones(column(2), [-1, -1, 0]), Math.E));
solves('a power cone', least(api.powercones(column(0), [0, -1, -2], 0.25), 16));
solves('a semidefinite cone', least(api.semidefinitecone(column(0), [0, -3, -2], 2), 4.5));

checks['integer variables'] = () => {
  const result = api.coneprog({ ...disc(2.5).problem, integers: [0, 1] });
  record('integer variables', result, { fval: 11 });
  assert.deepEqual(result.x, [1, 2]);
};

checks['a model'] = () => {
  const { maximize, norm, sum, variable } = require('coneprog/model');
  const x = variable(4);
  const { status, objective, output } = maximize(sum(x), { ball: norm(x).le(3) }).solve();
  record('a model', { status, fval: objective, output }, { fval: 6 });
};

// Sizes that are no multiple of a vector's length reach the kernels' tails.
for (const linearSolver of ['augmented', 'normal', 'normal-dense', 'schur', 'prodchol']) {
  solves(`dense cones by ${linearSolver}`, planted(67, [2, 3, 4, 5, 7, 9, 17, 33, 71]), { linearSolver });
}
solves('dense cones on two threads', planted(301, [203, 211]), { threads: 2 });

for (const { name, file, reading, expected } of require('./public.json')) {
  checks[name] = async () => record(name, api.coneprog(await api.readProblem(file, reading)), expected);
}

runChecks(checks).then(() => writeFileSync('answers.json', JSON.stringify(answers)));
