// Small seeded problems with whole data, their answers by enumeration, and the same problems in other units.

import { coneprog, type IntegerProblem, secondordercone } from 'coneprog';
import { seededUniform } from '../../examples/lib/random.js';

/** a'x ≤ b or a'x = b; in a cone, the entry a'x − b. */
export interface Row {
  a: number[];
  b: number;
}

/** The first `integers` variables are whole, and have finite bounds. A cone's first row is its head. */
export interface Small {
  integers: number;
  f: number[];
  H?: number[][];
  offset?: number;
  lb: number[];
  ub: number[];
  atMost: Row[];
  equal: Row[];
  cones: Row[][];
}

const BIG_M = 1e6;

const dot = (a: number[], b: number[]) => a.reduce((sum, value, j) => sum + value * b[j], 0);

export const times = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));

function dice(seed: number) {
  const uniform = seededUniform(seed * 7919);
  const between = (low: number, high: number) => low + Math.floor(uniform() * (high - low + 1));
  const chance = (share: number) => uniform() < share;
  const sparse = (length: number, share: number, low: number, high: number) =>
    times(length, () => (chance(share) ? between(low, high) : 0));
  return { uniform, between, chance, sparse };
}

const unit = (length: number, j: number, value = 1) => times(length, (k) => (k === j ? value : 0));
const gram = (rows: number[][]) =>
  rows[0].map((_, j) => rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[j] * row[k], 0)));

/** Knapsacks, covers, choices, implications and general rows, most of which a planted point meets. */
export function pure(seed: number): Small {
  const { between, chance, sparse } = dice(seed);
  const isBinary = chance(0.6);
  const n = isBinary ? between(4, 11) : between(2, 5);
  const lb = times(n, () => (isBinary ? 0 : between(-3, 1)));
  const ub = lb.map((low) => low + (isBinary ? 1 : between(1, 4)));
  const planted = lb.map((low, j) => between(low, ub[j]));
  const near = (a: number[], room: number): Row => ({
    a,
    b: dot(a, planted) + between(chance(0.05) ? -3 : 0, room),
  });
  const small: Small = { integers: n, f: sparse(n, 0.9, -30, 12), lb, ub, atMost: [], equal: [], cones: [] };
  const additions = [
    () => small.atMost.push(near(sparse(n, 0.8, 1, 40), 12)),
    () => small.atMost.push(near(sparse(n, 0.6, -9, 9), 4)),
    () => small.atMost.push(near(sparse(n, 0.5, -20, -1), 6)),
    () => small.atMost.push(...times(n, () => near(sparse(n, 2.5 / n, 1, 1), 1))),
    () => small.atMost.push(...times(3, () => near(sparse(n, 2 / n, -2, 2), 1))),
    () => small.equal.push(near(sparse(n, 0.4, 1, 1), 0)),
    () => small.equal.push(near(sparse(n, 0.5, -4, 4), 0)),
    () => {
      const tail = chance(0.5)
        ? times(n, (j) => ({ a: unit(n, j, between(0, 6)), b: between(0, 1) * between(-2, 4) }))
        : times(between(1, 3), () => ({ a: sparse(n, 0.5, -3, 3), b: between(-2, 2) }));
      const head = sparse(n, 0.4, -3, 3);
      const norm = Math.hypot(...tail.map(({ a, b }) => dot(a, planted) - b));
      // The quarter keeps whole points off the boundary, where either verdict would be right.
      small.cones.push([
        { a: head, b: dot(head, planted) - Math.floor(norm) - between(0, 3) - 0.25 },
        ...tail,
      ]);
    },
  ];
  for (let count = between(1, 5); count > 0; count--) additions[between(0, additions.length - 1)]();
  if (chance(0.3)) small.H = gram(times(between(1, n + 3), () => sparse(n, 0.7, -3, 3)));
  if (chance(0.3)) small.f = small.f.map((cost) => cost / 7);
  return small;
}

/** Amounts that switches or lots allow, with demands, a count of switches, and perhaps a risk in H or in a cone. */
export function mixed(seed: number): Small {
  const { between, chance, sparse } = dice(seed);
  const k = between(2, 4);
  const n = 2 * k + 1;
  const over = (switches: number[], amounts: number[], last = 0) => [...switches, ...amounts, last];
  const none = times(k, () => 0);
  const small: Small = {
    integers: k,
    f: over(sparse(k, 0.7, -2, 30), sparse(k, 0.9, -9, 6), between(1, 4)),
    lb: over(
      none,
      times(k, () => (chance(0.15) ? -between(1, 5) : 0)),
    ),
    ub: over(
      times(k, () => (chance(0.85) ? 1 : 2)),
      times(k, () => (chance(0.5) ? between(4, 12) : Infinity)),
      Infinity,
    ),
    atMost: [
      {
        a: over(
          none,
          times(k, () => between(1, 3)),
        ),
        b: between(10, 30),
      },
    ],
    equal: [],
    cones: [],
  };
  for (let j = 0; j < k; j++) {
    small.atMost.push({ a: over(unit(k, j, chance(0.2) ? -BIG_M : -between(3, 15)), unit(k, j)), b: 0 });
    if (chance(0.3)) small.atMost.push({ a: over(unit(k, j, between(-4, 3)), unit(k, j, -1)), b: 0 });
  }
  const demand = {
    a: over(
      none,
      times(k, () => -between(1, 2)),
    ),
    b: -between(1, 9) - 0.5,
  };
  (chance(0.5) ? small.equal : small.atMost).push(demand);
  if (chance(0.5))
    small.atMost.push({
      a: over(
        times(k, () => 1),
        none,
      ),
      b: between(1, k),
    });
  if (chance(0.5))
    small.atMost.push({ a: over(sparse(k, 0.6, -9, 9), sparse(k, 0.6, -3, 3), -1), b: between(-3, 9) });
  const risks = [
    ...times(k, (j) => unit(k, j, between(1, 3))),
    ...times(between(0, k + 1), () => sparse(k, 1, -1, 2)),
  ];
  const tail = risks.map((row) => ({ a: over(none, row), b: 0 }));
  if (chance(0.3)) tail.push({ a: over(none, sparse(k, 1, -1, 1)), b: between(-3, 3) });
  const form = between(0, 4);
  if (form === 0) small.H = gram(tail.map(({ a }) => a));
  if (form === 1) small.cones.push([{ a: unit(n, n - 1), b: 0 }, ...tail]);
  if (form === 2) small.cones.push([{ a: unit(n, 0, 0), b: -between(8, 25) - 0.3 }, ...tail]);
  return small;
}

export function toProblem({ integers, atMost, equal, cones, ...rest }: Small): IntegerProblem {
  return {
    ...rest,
    integers: times(integers, (j) => j),
    ...(atMost.length > 0 && { A: atMost.map(({ a }) => a), b: atMost.map(({ b }) => b) }),
    ...(equal.length > 0 && { Aeq: equal.map(({ a }) => a), beq: equal.map(({ b }) => b) }),
    socConstraints: cones.map(([head, ...tail]) =>
      secondordercone(
        tail.map(({ a }) => a),
        tail.map(({ b }) => b),
        head.a,
        head.b,
      ),
    ),
  };
}

export function objective({ f, H }: Small, x: number[]): number {
  return (
    dot(f, x) +
    (H
      ? dot(
          x,
          H.map((row) => dot(row, x)),
        ) / 2
      : 0)
  );
}

/** The largest violation of a bound, a row or a cone. */
export function violation({ lb, ub, atMost, equal, cones }: Small, x: number[]): number {
  const value = ({ a, b }: Row) => dot(a, x) - b;
  let worst = 0;
  for (const [j, entry] of x.entries()) worst = Math.max(worst, lb[j] - entry, entry - ub[j]);
  for (const row of atMost) worst = Math.max(worst, value(row));
  for (const row of equal) worst = Math.max(worst, Math.abs(value(row)));
  for (const [head, ...tail] of cones) worst = Math.max(worst, Math.hypot(...tail.map(value)) - value(head));
  return worst;
}

/** The least objective over every assignment of the integers: Infinity if none is feasible. */
export function enumerated(small: Small): number {
  const { integers: _, ...continuous } = toProblem(small);
  const x = [...small.lb];
  const least = (j: number): number => {
    if (j === x.length) return violation(small, x) > 0 ? Infinity : objective(small, x);
    if (j === small.integers) {
      const result = coneprog({ ...continuous, lb: x, ub: [...x.slice(0, j), ...small.ub.slice(j)] });
      if (result.status === 'optimal') return result.fval;
      if (result.status === 'infeasible') return Infinity;
      throw new Error(result.output.message);
    }
    let best = Infinity;
    for (x[j] = small.lb[j]; x[j] <= small.ub[j]; x[j]++) best = Math.min(best, least(j + 1));
    return best;
  };
  return least(0);
}

/** Gives rows, cones, continuous variables and the objective factors from 1e-6 to 1e6, and may move the origin. */
export function disguised(small: Small, seed: number) {
  const { uniform, between, chance } = dice(seed + 1);
  const factor = () => 10 ** (12 * uniform() - 6);
  const units = small.f.map((_, j) => (j < small.integers ? 1 : factor()));
  // Beside H or a big M, a far origin would round the data itself.
  const isFar = !small.H && small.atMost.every(({ a }) => !a.includes(-BIG_M)) && chance(0.3);
  const origin = units.map(() => (isFar ? between(-1e6, 1e6) : 0));
  const money = factor();
  // The plain x is units · y − origin.
  const convert =
    (by: number) =>
    ({ a, b }: Row) => ({ a: a.map((entry, j) => by * entry * units[j]), b: by * (b + dot(a, origin)) });
  const cost = convert(money)({ a: small.f, b: 0 });
  const limits = (bounds: number[]) => bounds.map((bound, j) => (bound + origin[j]) / units[j]);
  const problem = toProblem({
    integers: small.integers,
    f: cost.a,
    offset: -cost.b,
    H: small.H?.map((row, j) => row.map((entry, k) => money * entry * (units[j] * units[k]))),
    lb: limits(small.lb),
    ub: limits(small.ub),
    atMost: small.atMost.map((row) => convert(factor())(row)),
    equal: small.equal.map((row) => convert(factor())(row)),
    cones: small.cones.map((rows) => rows.map(convert(factor()))),
  });
  return { problem, money, plain: (y: number[]) => y.map((entry, j) => units[j] * entry - origin[j]) };
}
