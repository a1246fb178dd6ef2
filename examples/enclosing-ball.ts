// The smallest ball around a cloud of points, with one constraint for each point.
import assert from 'node:assert/strict';
import { assertClose } from './lib/check.js';
import { tuple } from './lib/format.js';
import { distance, inner } from './lib/vectors.js';
import { ballModel, cloud } from './models/fits.js';

const points = cloud();
const ball = ballModel(points);
const solution = ball.model.solve();
assert.ok(solution.status === 'optimal', solution.output.message);
const [centre, radius] = [solution.values(ball.centre), solution.objective];

// The duals, negated, are weights that add up to 1, and only the points that touch the ball have any.
const weights = solution.dual('inside').map((slope) => -slope);
const touching = weights.filter((weight) => weight > 1e-3).length;
console.log(
  `centre ${tuple(centre)}, radius ${radius.toFixed(4)}; ${touching} of ${points.length} points touch it`,
);

// The ball holds every point. No ball is smaller than the points' weighted spread, so this one is the least.
assertClose(Math.max(...points.map((point) => distance(point, centre))), radius);
const mean = centre.map((_, axis) => points.reduce((sum, point, i) => sum + weights[i] * point[axis], 0));
const squares = points.map((point) => distance(point, mean) ** 2);
assertClose(Math.sqrt(inner(weights, squares)), radius, 1e-4);
