const assert = require('node:assert/strict');
const { coneprog } = require('coneprog');

const result = coneprog(require('./disc.json'));
assert.equal(result.status, 'optimal');
assert.ok(Math.abs(result.fval + 5) < 1e-4);

const { minimize, norm, sum, variable } = require('coneprog/model');

const x = variable(2);
const solution = minimize(norm(x), { line: sum(x).eq(1) }).solve();
assert.ok(Math.abs(solution.objective - Math.SQRT1_2) < 1e-4);
