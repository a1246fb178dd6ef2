// A fit that allows for errors in the matrix itself. Over every change E of norm at most rho, the worst
// residual ‖(A + E)x − b‖ is ‖Ax − b‖ + rho‖x‖. So, in the variables (x, s, t):
//
//   minimise  s + rho·t   subject to  ‖Ax − b‖ ≤ s,  ‖x‖ ≤ t
import assert from 'node:assert/strict';
import { coneprog, secondordercone, sparse } from 'coneprog';
import { assertAtMost, assertClose } from './lib/check.js';
import { tuple } from './lib/format.js';
import { seededNormal } from './lib/random.js';
import { distance, dot } from './lib/vectors.js';

// Three sensors, of which the first two read nearly the same thing.
const normal = seededNormal(7);
const A = Array.from({ length: 40 }, normal).map((signal) => [signal, signal + 0.01 * normal(), normal()]);
const b = A.map((row) => dot(row, [1, 1, -0.5]) + 0.3 * normal());
const predict = (x: number[]): number[] => A.map((row) => dot(row, x));
const worstResidual = (x: number[], rho: number): number => distance(predict(x), b) + rho * Math.hypot(...x);

function solveFor(rho: number): number[] {
  const rowsOfA = A.map((row) => [...row, 0, 0]);
  const result = coneprog({
    f: [0, 0, 0, 1, rho],
    socConstraints: [
      secondordercone(rowsOfA, b, [0, 0, 0, 1, 0], 0),
      secondordercone(sparse([0, 1, 2], [0, 1, 2], [1, 1, 1], 3, 5), [0, 0, 0], [0, 0, 0, 0, 1], 0),
    ],
  });
  assert.ok(result.status === 'optimal', result.output.message);
  const x = result.x.slice(0, 3);
  assertClose(worstResidual(x, rho), result.fval);
  return x;
}

const rho = 0.5;
const [plain, robust] = [solveFor(0), solveFor(rho)];
console.log(`plain   x = ${tuple(plain)}  worst residual ${worstResidual(plain, rho).toFixed(3)}`);
console.log(`robust  x = ${tuple(robust)}  worst residual ${worstResidual(robust, rho).toFixed(3)}`);

// Neither the plain fit nor a step along any axis does better in the worst case.
const nearby = [0, 1, 2].flatMap((j) => [-0.01, 0.01].map((step) => robust.with(j, robust[j] + step)));
for (const x of [plain, ...nearby]) assertAtMost(worstResidual(robust, rho), worstResidual(x, rho));
