import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as solver from 'coneprog';
import * as model from 'coneprog/model';

const require = createRequire(import.meta.url);

function assertSameExports(imported, required) {
  const named = new Map(Object.entries(imported));
  for (const [name, value] of Object.entries(required)) assert.equal(named.get(name), value, name);
}
assertSameExports(solver, require('coneprog'));
assertSameExports(model, require('coneprog/model'));

const result = await solver.coneprogAsync(await solver.readProblem('disc.json'));
assert.equal(result.status, 'optimal');
assert.ok(Math.abs(result.fval + 5) < 1e-4);

const x = model.variable(2);
const solution = await model.minimize(model.norm(x), { line: model.sum(x).eq(1) }).solveAsync();
assert.ok(Math.abs(solution.objective - Math.SQRT1_2) < 1e-4);
assert.throws(() => x.plus([1, 2, 3]), solver.ConeprogError);
