import fc from 'fast-check';
import { expect, it } from 'vitest';
import { coneDistance, dualConeDistance } from '../../bench/judge/cones.js';

const SEEDED = { seed: 1, numRuns: 500 };
const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((value) => value / 1000);
const unit = (vector) => vector.map((entry) => entry / Math.hypot(...vector));

/** A point 10^`decades` along the outward normal of a ray is that far from the cone, and likewise for the dual. */
function expectDistances(cone, ray, normal, decades) {
  const [along, out, step] = [unit(ray), unit(normal), 10 ** decades];
  const outside = Float64Array.from(along, (entry, k) => entry + step * out[k]);
  const outsideDual = Float64Array.from(out, (entry, k) => -entry - step * along[k]);
  expect(coneDistance(cone, outside) / step).toBeCloseTo(1, 3);
  expect(dualConeDistance(cone, outsideDual) / step).toBeCloseTo(1, 3);
}

it('finds the distance to an exponential cone and to its dual', () => {
  const cone = { start: 0, end: 3, kind: 'exponential' };
  fc.assert(
    fc.property(between(-30, 30), between(-7, 2), (rho, decades) =>
      expectDistances(cone, [rho, 1, Math.exp(rho)], [1, 1 - rho, -Math.exp(-rho)], decades),
    ),
    SEEDED,
  );
  const points = [
    [0, 1, 2],
    [-5, 0, 0],
    [-1, -2, 3],
    [0, 0, 0],
    [-1e9, 1e-3, 0],
    [1, -1, -1],
  ];
  const distances = points.map((point) => coneDistance(cone, Float64Array.from(point)));
  expect(distances).toEqual([0, 0, 2, 0, 0, Math.sqrt(3)].map((value) => expect.closeTo(value, 12)));
});

it('finds the distance to a power cone and to its dual', () => {
  fc.assert(
    fc.property(
      between(0.05, 0.95),
      between(-6, 6),
      between(-7, 2),
      fc.constantFrom(1, -1),
      (alpha, rho, decades, sign) => {
        const [r, s] = [Math.exp((1 - alpha) * rho), Math.exp(-alpha * rho)];
        expectDistances(
          { start: 0, end: 3, kind: 'power', alpha },
          [r, s, sign],
          [-alpha / r, (alpha - 1) / s, sign],
          decades,
        );
      },
    ),
    SEEDED,
  );
});

it('measures a matrix by its negative eigenvalues, not by its diagonal or determinant', () => {
  const distance = (...triangle) =>
    coneDistance({ start: 0, end: 6, kind: 'semidefinite' }, Float64Array.from(triangle));
  expect(distance(1, 1, 1, 1, 1, 1)).toBe(0);
  // The eigenvalues are 5, −1 and −1.
  expect(distance(1, 2, 2, 1, 2, 1)).toBeCloseTo(Math.SQRT2, 12);
  expect(distance(1, NaN, 0, 1, 0, 1)).toBeNaN();
});
