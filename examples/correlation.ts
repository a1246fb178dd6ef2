// The correlation matrix nearest to an estimate of order 60 that is not positive semidefinite.
import assert from 'node:assert/strict';
import { diag, dot, lambdaMin, minimize, semidefinite, sumSquares, variable } from 'coneprog/model';
import { assertAtMost, assertClose } from './lib/check.js';
import { seededUniform } from './lib/random.js';

// One common factor, and an error in each pair, as when the pairs are estimated from different days.
const ORDER = 60;
const uniform = seededUniform(4);
const loadings = Array.from({ length: ORDER }, () => 1.8 * uniform() - 0.9);
const pairs = loadings.map((a) => loadings.map((b) => a * b + 0.6 * uniform() - 0.3));
const estimate = pairs.map((row, i) =>
  row.map((_, j) => (i === j ? 1 : pairs[Math.max(i, j)][Math.min(i, j)])),
);

const X = variable([ORDER, ORDER], { symmetric: true });
const solution = minimize(sumSquares(X.minus(estimate)), {
  unit: diag(X).eq(1),
  valid: semidefinite(X),
}).solve();
assert.ok(solution.status === 'optimal', solution.output.message);

const changes = solution.values(X.minus(estimate)).map(Math.abs);
console.log(`The estimate's smallest eigenvalue is ${solution.value(lambdaMin(estimate)).toFixed(3)}.`);
console.log(`The repair moves no entry by more than ${Math.max(...changes).toFixed(3)}.`);

// X is a correlation matrix. At the nearest one, the step to the estimate leads away from every other.
assertAtMost(0, solution.value(lambdaMin(X)));
for (const entry of solution.values(diag(X))) assertClose(entry, 1);
const step = solution.values(X.neg().plus(estimate));
const nearest = solution.values(X);
for (const scale of [0, 0.5, 1]) {
  const other = loadings.flatMap((a, i) => loadings.map((b, j) => (i === j ? 1 : scale * a * b)));
  assertAtMost(solution.value(dot(step, other)), solution.value(dot(step, nearest)));
}
