import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as imported from 'coneprog';

const required = createRequire(import.meta.url)('coneprog');
const named = new Map(Object.entries(imported));
for (const [name, value] of Object.entries(required)) assert.equal(named.get(name), value, name);

const result = await imported.coneprogAsync(await imported.readProblem('disc.json'));
assert.equal(result.status, 'optimal');
assert.ok(Math.abs(result.fval + 5) < 1e-4);
