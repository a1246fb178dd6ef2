// Random problems with exponential and power cones, built around a known optimal pair, certificate or ray.

import { ModelBuilder, type Row, times } from '../../bench/model/builder.js';
import type { Term } from '../../bench/model/csr.js';
import type { ConeKind } from '../../bench/model/model.js';
import type { Random } from '../../bench/model/random.js';
import type { Expected, Instance } from '../../bench/problems/entry.js';

/** What a planted problem has. */
export interface Shape {
  verdict: Expected['verdict'];
  variables: number;
  cones: number;
  /** The share of the cones whose entries are variables of their own. */
  onVariables: number;
  /** The first variables are in every row, and the first cones' rows have every variable. */
  denseColumns?: number;
  denseCones?: number;
  quadratic: boolean;
}

/** A point of a cone and one of its dual that are orthogonal, and a direction that stays in the cone. */
interface Pair {
  kind: ConeKind;
  alpha?: number;
  point: number[];
  dual: number[];
  ray: number[];
}

const ZERO = [0, 0, 0];
const EXPONENTS = [0.01, 0.1, 1 / 3, 0.5, 2 / 3, 0.9, 0.99];

const pick = <T>(random: Random, choices: T[]): T => choices[random.index(choices.length)];
const positive = (random: Random): number => random.uniform(0.5, 2);
const signed = (random: Random): number => pick(random, [-1, 1]) * positive(random);

/** Most pairs lie on the curved boundaries; the others on flat parts, or at an apex. */
function exponentialPair(random: Random): Pair {
  const [rho, a, b] = [random.uniform(-6, 2), positive(random), positive(random)];
  const point = [rho, 1, Math.exp(rho)].map((entry) => a * entry);
  const dual = [-Math.exp(rho), (rho - 1) * Math.exp(rho), 1].map((entry) => b * entry);
  const pairs = [
    ...times(7, () => [point, dual]),
    [point, ZERO],
    [[point[0] - 1, point[1], point[2]], ZERO],
    [ZERO, [dual[0], dual[1] + 1, dual[2]]],
    [
      [-a, 0, b],
      [0, a, 0],
    ],
    [
      [-a, 0, 0],
      [0, a, b],
    ],
  ];
  const [chosen, orthogonal] = pick(random, pairs);
  return {
    kind: 'exponential',
    point: chosen,
    dual: orthogonal,
    ray: pick(random, [point, ZERO, [-1, 0, 1]]),
  };
}

function powerPair(random: Random): Pair {
  const alpha = random.uniform() < 0.5 ? pick(random, EXPONENTS) : random.uniform(0.02, 0.98);
  const [r, s, b] = [Math.exp(random.normal()), Math.exp(random.normal()), positive(random)];
  const t = pick(random, [-1, 1]) * r ** alpha * s ** (1 - alpha);
  const [point, dual] = [
    [r, s, t],
    [(b * alpha) / r, (b * (1 - alpha)) / s, -b / t],
  ];
  const pairs = [
    ...times(7, () => [point, dual]),
    [point, ZERO],
    [[r, s, t / 2], ZERO],
    [ZERO, [dual[0], dual[1], dual[2] / 2]],
    [
      [r, 0, 0],
      [0, b, 0],
    ],
    [
      [0, s, 0],
      [b, 0, 0],
    ],
  ];
  const [chosen, orthogonal] = pick(random, pairs);
  return {
    kind: 'power',
    alpha,
    point: chosen,
    dual: orthogonal,
    ray: pick(random, [point, ZERO, [1, 1, 0]]),
  };
}

function lorentzPair(random: Random): Pair {
  const tail = times(3, () => signed(random));
  const head = Math.hypot(...tail);
  return { kind: 'lorentz', point: [head, ...tail], dual: [head, ...tail.map((t) => -t)], ray: [1, 0, 0, 0] };
}

/** Adds constraints that hold at x, and keeps the gradient equal to what their multipliers balance. */
class Planter {
  readonly builder = new ModelBuilder();
  readonly x: number[] = [];
  readonly gradient: number[] = [];
  /** In an unbounded problem the first variable is in no row but as needed to make this a ray. */
  readonly ray: number[] = [];

  constructor(
    private readonly shape: Shape,
    private readonly random: Random,
  ) {
    this.variable(0, 1, { lb: 0, ub: shape.verdict === 'unbounded' ? Infinity : 0 });
    for (let j = 0; j < shape.variables; j++) {
      const [value, bound] = [signed(random), random.index(6)];
      const lb = [value, value - 1][bound];
      this.gradient[this.variable(value, positive(random), { lb })] = bound === 0 ? positive(random) : 0;
    }
  }

  private variable(value: number, rate: number, bounds = {}): number {
    this.x.push(value);
    this.gradient.push(0);
    this.ray.push(rate);
    return this.builder.variable(bounds);
  }

  /** A few terms, or none at all. */
  terms(isDense = false): Term[] {
    const { random, shape } = this;
    const columns = [
      ...times(isDense ? shape.variables : (shape.denseColumns ?? 0), (j) => j),
      ...times(pick(random, [0, 1, 2, 2, 3, 3, 4]), () => random.index(shape.variables)),
    ];
    return [...new Set(columns)].map((j) => [1 + j, signed(random)]);
  }

  /** The terms, and one more that gives them this rate along the ray. */
  along(terms: Term[], rate: number): Term[] {
    return this.shape.verdict === 'unbounded' ? [...terms, [0, rate - dot(terms, this.ray)]] : terms;
  }

  /** The row that has this value at x, and whose multiplier adds to the gradient. */
  private row(terms: Term[], value: number, multiplier: number): Row {
    for (const [j, a] of terms) this.gradient[j] += multiplier * a;
    return { terms, rhs: dot(terms, this.x) - value };
  }

  equality(terms = this.terms()): void {
    const row = this.row(this.along(terms, 0), 0, signed(this.random));
    this.builder.equality(row.terms, row.rhs);
  }

  inequality(): void {
    const [value, multiplier] = pick(this.random, [
      [-1, 0],
      [0, -1],
    ]);
    const row = this.row(this.along(this.terms(), -this.random.index(2)), value, multiplier);
    this.builder.inequality(row.terms, row.rhs);
  }

  cone(isDense: boolean): void {
    const { random } = this;
    const make = pick(random, [exponentialPair, exponentialPair, powerPair, powerPair, lorentzPair]);
    const { kind, alpha, point, dual, ray } = make(random);
    const isOnVariables = random.uniform() < this.shape.onVariables;
    const rows = point.map((value, entry) => {
      if (!isOnVariables) return this.row(this.along(this.terms(isDense), ray[entry]), value, dual[entry]);
      const own = this.variable(value, ray[entry]);
      // A variable in two equalities is one that presolve leaves in its cone.
      for (let ties = random.index(3); ties > 0; ties--)
        this.equality([...this.terms(), [own, signed(random)]]);
      return this.row([[own, 1]], value, dual[entry]);
    });
    this.builder.cone(rows, kind, alpha);
  }
}

function dot(terms: readonly Term[], x: number[]): number {
  return terms.reduce((sum, [j, a]) => sum + a * x[j], 0);
}

/** A problem of this shape, and its answer. */
export function planted(shape: Shape, random: Random): Omit<Instance, 'problem'> {
  const planter = new Planter(shape, random);
  const { builder, x, gradient, ray } = planter;
  for (let k = 0; k < shape.cones; k++) planter.cone(k < (shape.denseCones ?? 0));
  for (let i = random.index(shape.variables / 4); i > 0; i--) planter.equality();
  for (let i = random.index(shape.variables); i > 0; i--) planter.inequality();

  const slope = gradient.map((entry, j): Term => [j, entry]);
  const f = [...gradient];
  let value = dot(slope, x);
  for (let k = shape.quadratic ? 1 + random.index(shape.variables) : 0; k > 0; k--) {
    const terms = planter.along(planter.terms(), 0);
    for (const [j, a] of terms) {
      for (const [other, b] of terms) builder.quadratic(j, other, a * b);
      f[j] -= a * dot(terms, x);
    }
    value -= dot(terms, x) ** 2 / 2;
  }
  // The optimal multipliers prove that no descent is possible.
  if (shape.verdict === 'infeasible') builder.inequality(slope, dot(slope, x) - 1);
  if (shape.verdict === 'unbounded') f[0] -= 1 + f.reduce((sum, cost, j) => sum + cost * ray[j], 0);
  const objective = shape.verdict === 'optimal' ? { value, tolerance: 1e-5 } : undefined;
  return {
    model: { ...builder.build(), f: Float64Array.from(f) },
    expected: { verdict: shape.verdict, objective },
  };
}
