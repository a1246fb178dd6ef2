// A landing on Mars on the least fuel. Writes a plot to the path given.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { assertAtMost, assertClose } from './lib/check.js';
import { type Point, plot } from './lib/plot.js';
import { landingData, landingModel } from './models/landing.js';

const data = landingData();
const { model, r, u } = landingModel(data);
const solution = model.solve();
assert.ok(solution.status === 'optimal', solution.output.message);
const positions = Array.from({ length: data.steps + 1 }, (_, t) => solution.values(r.row(t)));
const burns = positions.slice(0, -1).map((position, t) => ({ position, thrust: solution.values(u.row(t)) }));
const dt = data.duration / data.steps;
console.log(`Landed in ${data.duration} s on a delta-v of ${solution.objective.toFixed(1)} m/s.`);

// Fly the thrusts from the start: they must keep to the limits and come to rest on the pad.
let { position, velocity } = data;
let deltaV = 0;
for (const { thrust } of burns) {
  const acceleration = [thrust[0], thrust[1], thrust[2] - data.gravity];
  position = position.map((r, axis) => r + velocity[axis] * dt + (acceleration[axis] * dt * dt) / 2);
  velocity = velocity.map((v, axis) => v + acceleration[axis] * dt);
  deltaV += Math.hypot(...thrust) * dt;
  assertAtMost(Math.hypot(...thrust), data.maxAcceleration);
  assertAtMost(data.glideSlope * Math.hypot(position[0], position[1]) - position[2], 0, 0.1);
}
assertClose(Math.hypot(...position), 0, 0.1);
assertClose(Math.hypot(...velocity), 0, 0.01);
assertClose(deltaV, solution.objective);

// The view from the side, with an arrow for each second thrust.
const METRES_PER_ACCELERATION = 25;
const side = ([x, y, height]: number[]): Point => [Math.hypot(x, y), height];
const flight = positions.map(side);
const reach = Math.max(...flight.map(([range]) => range));
const arrows = burns
  .filter(({ thrust }, step) => step % 2 === 0 && Math.hypot(...thrust) > 0.01 * data.maxAcceleration)
  .flatMap(({ position, thrust }) => [
    side(position),
    side(position.map((r, axis) => r + METRES_PER_ACCELERATION * thrust[axis])),
  ]);
const path = process.argv[2] ?? 'landing.svg';
writeFileSync(
  path,
  plot({
    title: 'A landing on the least fuel',
    xLabel: 'Distance from the pad (m)',
    yLabel: 'Height (m)',
    series: [
      { label: 'Flight', kind: 'line', points: flight },
      { label: 'Thrust', kind: 'arrows', points: arrows },
      {
        label: 'Glide slope',
        kind: 'dashes',
        points: [0, reach].map((range) => [range, data.glideSlope * range]),
      },
    ],
  }),
);
console.log(`Wrote ${path}`);
