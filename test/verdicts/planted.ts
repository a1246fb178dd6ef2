/** Problems built around a known point and multipliers. */

import { rotatedcone, secondordercone } from 'coneprog';
import { Random } from '../../bench/model/random.js';
import { dot } from '../api/support.js';

export const list = (length, entry) => Array.from({ length }, (_, i) => entry(i));

export const distance = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

/**
 * A strongly convex problem and its solution. A `degenerate` one has constraints that are active with a zero
 * multiplier, and may have more active ones than variables. Without H, a ball makes it strongly convex.
 */
export function planted(seed, { cones = 0, degenerate = false, quadratic = true, most = 30 } = {}) {
  const random = new Random(`planted ${seed}`);
  const n = 2 + random.index(most);
  const vector = (length = n) => list(length, () => random.normal());
  const x = vector();
  const gradient = list(n, () => 0);
  const press = (row, weight) => {
    for (const [j, entry] of row.entries()) gradient[j] += weight * entry;
  };
  /** A slack and a multiplier, of which at most one is positive. */
  const pair = (active = 0.3) => {
    const [kind, size] = [random.uniform(), random.uniform(0.1, 2)];
    if (kind < active) return [0, size];
    return degenerate && kind < active + 0.25 ? [0, 0] : [size, 0];
  };

  const A = list(random.index(n + 1), () => vector());
  const b = A.map((row) => {
    const [slack, multiplier] = pair();
    press(row, multiplier);
    return dot(row, x) + slack;
  });
  const Aeq = list(random.index(n / 4), () => vector());
  for (const row of Aeq) press(row, random.normal());
  const [lb, ub] = [-1, 1].map((sign) =>
    x.map((value, j) => {
      if (random.uniform() < 0.6 || j % 2 === +(sign < 0)) return null;
      const [slack, multiplier] = pair();
      gradient[j] += sign * multiplier;
      return value + sign * slack;
    }),
  );
  const cone = (G, d, [slack, multiplier], isRotated) => {
    const tail = vector(G.length);
    const [norm, offsets] = [Math.hypot(...tail), G.map((row, i) => dot(row, x) - tail[i])];
    press(d, -multiplier);
    for (const [i, row] of G.entries()) press(row, multiplier * (isRotated ? 2 * tail[i] : tail[i] / norm));
    return isRotated
      ? rotatedcone(G, offsets, d, dot(d, x) - norm ** 2 - slack, [], -0.5)
      : secondordercone(G, offsets, d, dot(d, x) - norm - slack);
  };
  const socConstraints = list(cones, (k) =>
    cone(
      list(2 + random.index(4), () => vector()),
      vector(),
      pair(0.5),
      k % 2,
    ),
  );
  const unit = (j) => list(n, (k) => +(j === k));
  if (!quadratic)
    socConstraints.push(
      cone(
        list(n, unit),
        list(n, () => 0),
        [0, 1],
        false,
      ),
    );

  const root = list(n, () => vector());
  const H = quadratic
    ? root.map((row, i) => root.map((other, j) => dot(row, other) / n + 0.1 * +(i === j)))
    : null;
  const f = gradient.map((entry, j) => -entry - (H ? dot(H[j], x) : 0));
  const problem = { f, H, A, b, Aeq, beq: Aeq.map((row) => dot(row, x)), lb, ub, socConstraints };
  return {
    problem,
    x,
    fval:
      dot(f, x) +
      (H
        ? dot(
            H.map((row) => dot(row, x)),
            x,
          ) / 2
        : 0),
  };
}
