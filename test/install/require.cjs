const assert = require('node:assert/strict');
const { coneprog } = require('coneprog');

const result = coneprog(require('./disc.json'));
assert.equal(result.status, 'optimal');
assert.ok(Math.abs(result.fval + 5) < 1e-4);
