// Seeded families with a few nonzeros in each row.

import { constantRow, ModelBuilder, type Row, times, variableRow } from '../model/builder.js';
import type { Term } from '../model/csr.js';
import type { Model } from '../model/model.js';
import type { Random } from '../model/random.js';

/** The landing of least fuel for a point mass, with limited thrust, above a glide slope. Units are SI. */
export function trajectory(steps: number, random: Random): Model {
  const [duration, maxThrust, glideSlope] = [40, 15, 0.3];
  const gravity = [0, 0, -3.7];
  const dt = duration / steps;
  const builder = new ModelBuilder();
  const vector = (): number[] => times(3, () => builder.variable());
  const position = times(steps + 1, vector);
  const velocity = times(steps + 1, vector);
  const pin = (columns: number[], values: number[]): void => {
    for (const [axis, j] of columns.entries()) builder.equality([[j, 1]], values[axis]);
  };
  pin(position[0], [random.uniform(300, 500), random.uniform(-300, 300), random.uniform(700, 900)]);
  pin(velocity[0], [random.uniform(-20, 20), random.uniform(-20, 20), random.uniform(-40, -20)]);
  pin(position[steps], [0, 0, 0]);
  pin(velocity[steps], [0, 0, 0]);
  for (let k = 0; k < steps; k++) {
    const thrust = vector();
    for (const [axis, u] of thrust.entries()) {
      const [v, nextV] = [velocity[k][axis], velocity[k + 1][axis]];
      builder.equality([...difference(nextV, v), [u, -dt]], dt * gravity[axis]);
      const travel = difference(position[k + 1][axis], position[k][axis]);
      builder.equality([...travel, [v, -dt / 2], [nextV, -dt / 2]], 0);
    }
    builder.cone([builder.variable({ cost: dt, ub: maxThrust }), ...thrust].map((j) => variableRow(j)));
    const [east, north, up] = position[k];
    builder.cone([variableRow(up), variableRow(east, glideSlope), variableRow(north, glideSlope)]);
  }
  return builder.build();
}

/** The square image of least total variation within the noise's distance of a noisy picture of discs. */
export function totalVariation(side: number, random: Random): Model {
  const noise = 0.1;
  const discs = times(8, () => ({
    row: random.uniform(0, side),
    column: random.uniform(0, side),
    radius: random.uniform(0.1, 0.3) * side,
    shade: random.uniform(0.2, 1),
  }));
  const shade = (i: number, j: number): number =>
    discs.find((disc) => Math.hypot(i - disc.row, j - disc.column) < disc.radius)?.shade ?? 0;
  const builder = new ModelBuilder();
  const pixels = times(side, () => times(side, () => builder.variable()));
  for (let i = 0; i + 1 < side; i++) {
    for (let j = 0; j + 1 < side; j++) {
      const neighbours = [pixels[i + 1][j], pixels[i][j + 1]];
      const gradient = neighbours.map((next) => ({ terms: difference(next, pixels[i][j]), rhs: 0 }));
      builder.cone([variableRow(builder.variable({ cost: 1 })), ...gradient]);
    }
  }
  const misfit = pixels.flatMap((line, i) =>
    line.map((pixel, j): Row => ({ terms: [[pixel, 1]], rhs: shade(i, j) + random.normal(noise) })),
  );
  builder.cone([constantRow(noise * side), ...misfit]);
  return builder.build();
}

/** The distance from a point to the ellipsoid ‖Mx‖ ≤ 1, where M is bidiagonal but for a dense first column. */
export function ellipsoidDistance(variables: number, random: Random): Model {
  const builder = new ModelBuilder();
  const x = times(variables, () => builder.variable());
  const deviation = 1 / Math.sqrt(variables);
  const offsets = x.map((j): Row => ({ terms: [[j, 1]], rhs: random.normal(3 * deviation) }));
  builder.cone([variableRow(builder.variable({ cost: 1 })), ...offsets]);
  const axes = x.map((j): Row => {
    const terms: Term[] = [
      [0, random.normal()],
      [j, random.uniform(1, 3)],
    ];
    if (j + 1 < variables) terms.push([j + 1, random.uniform(-0.5, 0.5)]);
    return { terms, rhs: 0 };
  });
  builder.cone([constantRow(1), ...axes]);
  return builder.build();
}

function difference(plus: number, minus: number): Term[] {
  return [
    [plus, 1],
    [minus, -1],
  ];
}
