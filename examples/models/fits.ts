// Two small fits, with their made-up data.
import { type Expression, type Model, matmul, minimize, norm, variable } from 'coneprog/model';
import { seededNormal } from '../lib/random.js';
import { inner } from '../lib/vectors.js';

/** A cloud of points in three dimensions. */
export function cloud(count = 1000): number[][] {
  const normal = seededNormal(3);
  return Array.from({ length: count }, () => [2 + 3 * normal(), -1 + 2 * normal(), normal()]);
}

/** The smallest ball around the points, with one constraint for each. */
export function ballModel(points: number[][]): { model: Model<'inside'>; centre: Expression } {
  const centre = variable(3);
  const radius = variable();
  const model = minimize(radius, { inside: points.map((point) => norm(centre.minus(point)).le(radius)) });
  return { model, centre };
}

/** Readings A of three sensors, of which the first two read nearly the same thing, and what they should predict. */
export function readings(count = 40): { A: number[][]; b: number[] } {
  const normal = seededNormal(7);
  const A = Array.from({ length: count }, normal).map((signal) => [
    signal,
    signal + 0.01 * normal(),
    normal(),
  ]);
  return { A, b: A.map((row) => inner(row, [1, 1, -0.5]) + 0.3 * normal()) };
}

/** Over every change E of norm at most rho, the worst residual ‖(A + E)x − b‖ is ‖Ax − b‖ + rho‖x‖. */
export function robustModel(A: number[][], b: number[], rho: number): { model: Model; x: Expression } {
  const x = variable(A[0].length);
  return { model: minimize(norm(matmul(A, x).minus(b)).plus(norm(x).times(rho))), x };
}
