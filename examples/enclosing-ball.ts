// The smallest ball around a cloud of points, with one cone for each point. In the variables (c, r):
//
//   minimise  r   subject to  ‖c − p‖ ≤ r  for every point p
import assert from 'node:assert/strict';
import { coneprog, secondordercone, sparse } from 'coneprog';
import { assertClose } from './lib/check.js';
import { tuple } from './lib/format.js';
import { seededNormal } from './lib/random.js';
import { distance, dot } from './lib/vectors.js';

const normal = seededNormal(3);
const points = Array.from({ length: 1000 }, () => [2 + 3 * normal(), -1 + 2 * normal(), normal()]);

const pickCentre = sparse([0, 1, 2], [0, 1, 2], [1, 1, 1], 3, 4);
const pickRadius = [0, 0, 0, 1];
const result = coneprog({
  f: pickRadius,
  socConstraints: points.map((point) => secondordercone(pickCentre, point, pickRadius, 0)),
});
assert.ok(result.status === 'optimal', result.output.message);
const [centre, radius] = [result.x.slice(0, 3), result.fval];

// The multipliers are weights that add up to 1, and only the points that touch the ball have any.
const weights = result.lambda.soc;
const touching = weights.filter((weight) => weight > 1e-3).length;
console.log(
  `centre ${tuple(centre)}, radius ${radius.toFixed(4)}; ${touching} of ${points.length} points touch it`,
);

// The ball holds every point. No ball is smaller than the points' weighted spread, so this one is the least.
assertClose(Math.max(...points.map((point) => distance(point, centre))), radius);
const mean = centre.map((_, axis) => points.reduce((sum, point, i) => sum + weights[i] * point[axis], 0));
const squares = points.map((point) => distance(point, mean) ** 2);
assertClose(Math.sqrt(dot(weights, squares)), radius, 1e-4);
