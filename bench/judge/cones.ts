// How far a vector is from a cone, and from its dual.

import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { type ConeBlock, forEachInTriangle, orderOf } from '../model/model.js';
import { dot, norm } from './vectors.js';

/** Halvings that narrow any of the searches below to its last bit. */
const BISECTIONS = 110;
/** Beyond this, exp overflows or underflows. */
const LARGEST_EXPONENT = 700;
/** An eigenvalue this small beside its matrix is rounding error. */
const NEGLIGIBLE_EIGENVALUE = 1e-13;

type Triple = [number, number, number];

/** The distance of t to the cone; for a second-order cone, the excess of its tail over its head. */
export function coneDistance(cone: ConeBlock, t: Float64Array): number {
  if (!t.every(Number.isFinite)) return NaN;
  if (cone.kind === 'lorentz') return Math.max(0, norm(t.subarray(1)) - t[0]);
  if (cone.kind === 'rotated') {
    const tail = Math.hypot((t[0] - t[1]) * Math.SQRT1_2, norm(t.subarray(2)));
    return Math.max(0, tail - (t[0] + t[1]) * Math.SQRT1_2);
  }
  if (cone.kind === 'semidefinite') return norm(negativeEigenvalues(orderOf(cone), t));
  const distances = projections(cone, [t[0], t[1], t[2]]).map((point) =>
    norm(t.map((entry, k) => entry - point[k])),
  );
  return Math.min(norm(t), ...distances);
}

/** The distance of z to the dual cone, which is the length of −z's projection on the cone. */
export function dualConeDistance(cone: ConeBlock, z: Float64Array): number {
  if (cone.kind !== 'exponential' && cone.kind !== 'power') return coneDistance(cone, z);
  if (!z.every(Number.isFinite)) return NaN;
  return Math.max(0, ...projections(cone, [-z[0], -z[1], -z[2]]).map(norm));
}

/** The Euclidean norm of a cone's entries, which for a matrix counts both triangles. */
export function coneNorm(cone: ConeBlock, t: Float64Array): number {
  if (cone.kind !== 'semidefinite') return norm(t);
  let squares = 0;
  forEachInTriangle(orderOf(cone), (k, row, column) => {
    squares += (row === column ? 1 : 2) * t[k] ** 2;
  });
  return Math.sqrt(squares);
}

function negativeEigenvalues(order: number, triangle: Float64Array): number[] {
  const matrix = new Matrix(order, order);
  forEachInTriangle(order, (k, row, column) =>
    matrix.set(row, column, triangle[k]).set(column, row, triangle[k]),
  );
  // A factorisation shows that there are none, at a small part of the cost.
  const shifted = Matrix.eye(order, order, NEGLIGIBLE_EIGENVALUE * norm(triangle)).add(matrix);
  if (new CholeskyDecomposition(shifted).isPositiveDefinite()) return [];
  const { realEigenvalues } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return realEigenvalues.filter((value) => value < 0);
}

/** The projections of v on a few rays of a cone of three rows. One of them is its projection on the cone. */
function projections({ kind, alpha = NaN }: ConeBlock, v: Triple): number[][] {
  const rays = kind === 'power' ? powerRays(alpha, v) : exponentialRays(v);
  return rays
    .map((ray) => ray.map((entry) => entry / Math.hypot(...ray)))
    .filter((unit) => unit.every(Number.isFinite))
    .map((unit) => unit.map((entry) => entry * Math.max(0, dot(unit, v))));
}

/**
 * The projection is v itself, or on the flat face, or where v = a (ρ, 1, exp ρ) + b (1, 1 − ρ, −exp −ρ) with
 * a, b > 0: a ray of the cone and its outward normal. The first two entries give a and b, and the third ρ.
 */
function exponentialRays([r, s, t]: Triple): Triple[] {
  const ray = (rho: number): Triple => [rho, 1, Math.exp(rho)];
  const isPast = (rho: number): boolean => {
    const [a, b] = [(rho - 1) * r + s, r - rho * s];
    if (a <= 0) return r < 0;
    if (b <= 0) return s > 0;
    return a * Math.exp(rho) - b * Math.exp(-rho) > t * (rho * rho - rho + 1);
  };
  const rays: Triple[] = [
    [Math.min(r, 0), 0, Math.max(t, 0)],
    ray(bisect(-LARGEST_EXPONENT, LARGEST_EXPONENT, isPast)),
  ];
  if (s > 0) rays.push([r, s, Math.max(t, s * Math.exp(r / s))]);
  return rays;
}

/** The conditions of a projection give its first two entries from the size τ of its third. */
function powerRays(alpha: number, [r, s, t]: Triple): Triple[] {
  const mean = (x: number, y: number): number => x ** alpha * y ** (1 - alpha);
  const head = (value: number, weight: number, tau: number): number => {
    const pull = weight * tau * (Math.abs(t) - tau);
    const root = Math.sqrt(value * value + 4 * pull);
    return value >= 0 ? (value + root) / 2 : (2 * pull) / (root - value);
  };
  const heads = (tau: number): [number, number] => [head(r, alpha, tau), head(s, 1 - alpha, tau)];
  const tau = bisect(0, Math.abs(t), (size) => size > mean(...heads(size)));
  const [x, y] = [Math.max(r, 0), Math.max(s, 0)];
  return [
    [...heads(tau), Math.sign(t) * tau],
    [x, y, Math.sign(t) * Math.min(Math.abs(t), mean(x, y))],
  ];
}

/** The last point of an interval that is not past the root. */
function bisect(from: number, to: number, isPast: (point: number) => boolean): number {
  let [low, high] = [from, to];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (middle === low || middle === high) break;
    if (isPast(middle)) high = middle;
    else low = middle;
  }
  return low;
}
