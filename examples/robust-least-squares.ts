// A fit that allows for errors in the matrix itself, beside the plain fit.
import assert from 'node:assert/strict';
import { assertAtMost, assertClose } from './lib/check.js';
import { tuple } from './lib/format.js';
import { distance, inner } from './lib/vectors.js';
import { readings, robustModel } from './models/fits.js';

const { A, b } = readings();
const predict = (x: number[]): number[] => A.map((row) => inner(row, x));
const worstResidual = (x: number[], rho: number): number => distance(predict(x), b) + rho * Math.hypot(...x);

function solveFor(rho: number): number[] {
  const { model, x } = robustModel(A, b, rho);
  const solution = model.solve();
  assert.ok(solution.status === 'optimal', solution.output.message);
  assertClose(worstResidual(solution.values(x), rho), solution.objective);
  return solution.values(x);
}

const rho = 0.5;
const [plain, robust] = [solveFor(0), solveFor(rho)];
console.log(`plain   x = ${tuple(plain)}  worst residual ${worstResidual(plain, rho).toFixed(3)}`);
console.log(`robust  x = ${tuple(robust)}  worst residual ${worstResidual(robust, rho).toFixed(3)}`);

// Neither the plain fit nor a step along any axis does better in the worst case.
const nearby = [0, 1, 2].flatMap((j) => [-0.01, 0.01].map((step) => robust.with(j, robust[j] + step)));
for (const x of [plain, ...nearby]) assertAtMost(worstResidual(robust, rho), worstResidual(x, rho));
