// The error formulas of docs/verdicts.md, written apart from the solver's own checks.
// A NaN in an answer makes its error NaN, which passes no comparison.

import { type Csr, forEachEntry } from '../model/csr.js';
import type { Model } from '../model/model.js';

/** Multipliers with Hx + f + A'y − G'z − lower + upper = 0 at an optimum. */
export interface Multipliers {
  /** One for each of the model's rows: y for the linear rows, then each cone's z. */
  rows: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

/** How far a primal and dual point is from optimal, and its objective, offset included. */
export interface PointErrors {
  primal: number;
  dual: number;
  gap: number;
  objective: number;
}

/** Sums of products, each beside the sum of its products' absolute values. */
interface Sums {
  value: Float64Array;
  size: Float64Array;
}

export function pointErrors(model: Model, x: Float64Array, multipliers: Multipliers): PointErrors {
  const hx = product(model.H, x);
  const gradient = constraintGradient(model, multipliers);
  let dual = multiplierConeError(model, multipliers);
  for (const [j, cost] of model.f.entries()) {
    const size = hx.size[j] + Math.abs(cost) + gradient.size[j];
    dual = Math.max(dual, Math.abs(hx.value[j] + cost + gradient.value[j]) / (1 + size));
  }
  const quadratic = dot(x, hx.value) / 2;
  const primalValue = quadratic + dot(model.f, x);
  const dualValue = linearDualValue(model, multipliers) - quadratic;
  return {
    primal: primalError(model, x),
    dual,
    gap: Math.abs(primalValue - dualValue) / (1 + Math.abs(dualValue)),
    objective: primalValue + model.offset,
  };
}

/** The largest fault of a certificate of infeasibility. */
export function certificateError(model: Model, certificate: Multipliers): number {
  return Math.max(
    Math.abs(linearDualValue(model, certificate) - 1),
    multiplierConeError(model, certificate),
    largestMagnitude(constraintGradient(model, certificate).value),
  );
}

/** The largest fault of a ray along which the objective falls without end. */
export function rayError(model: Model, ray: Float64Array): number {
  const { value } = product(model.rows, ray);
  let error = Math.max(Math.abs(dot(model.f, ray) + 1), largestMagnitude(product(model.H, ray).value));
  for (let i = 0; i < model.inequalities + model.equalities; i++) {
    if (model.rhs[i] < Infinity) error = Math.max(error, violation(model, i, value[i]));
  }
  for (const { start, end, rotated } of model.cones) {
    error = Math.max(error, excess(value.subarray(start, end), rotated));
  }
  for (const [j, entry] of ray.entries()) {
    error = Math.max(error, model.lb[j] > -Infinity ? -entry : 0, model.ub[j] < Infinity ? entry : 0);
  }
  return error;
}

/** V, the part of the dual objective that is linear in the multipliers. Infinite limits add nothing. */
export function linearDualValue(model: Model, { rows, lower, upper }: Multipliers): number {
  const finiteDot = (limits: Float64Array, weights: Float64Array): number =>
    limits.reduce((sum, limit, k) => (Number.isFinite(limit) ? sum + limit * weights[k] : sum), 0);
  const linear = model.inequalities + model.equalities;
  return (
    dot(model.rhs.subarray(linear), rows.subarray(linear)) -
    finiteDot(model.rhs.subarray(0, linear), rows) +
    finiteDot(model.lb, lower) -
    finiteDot(model.ub, upper)
  );
}

export function primalError(model: Model, x: Float64Array): number {
  const { value, size } = product(model.rows, x);
  const slack = value.map((entry, i) => entry - model.rhs[i]);
  const scale = size.map((entry, i) => entry + Math.abs(model.rhs[i]));
  let error = 0;
  for (let i = 0; i < model.inequalities + model.equalities; i++) {
    if (model.rhs[i] < Infinity) error = Math.max(error, violation(model, i, slack[i]) / (1 + scale[i]));
  }
  for (const { start, end, rotated } of model.cones) {
    error = Math.max(
      error,
      excess(slack.subarray(start, end), rotated) / (1 + norm(scale.subarray(start, end))),
    );
  }
  return error;
}

/** How far x is outside its bounds. An answer must have exactly 0. */
export function boundViolation({ lb, ub }: Model, x: Float64Array): number {
  return x.reduce((worst, entry, j) => Math.max(worst, lb[j] - entry, entry - ub[j]), 0);
}

function violation(model: Model, row: number, residual: number): number {
  return row < model.inequalities ? residual : Math.abs(residual);
}

/** A'y − G'z − lower + upper. */
function constraintGradient(model: Model, { rows, lower, upper }: Multipliers): Sums {
  const linear = model.inequalities + model.equalities;
  const value = model.f.map((_, j) => upper[j] - lower[j]);
  const size = model.f.map((_, j) => Math.abs(upper[j]) + Math.abs(lower[j]));
  forEachEntry(model.rows, (i, j, entry) => {
    const term = entry * rows[i];
    value[j] += i < linear ? term : -term;
    size[j] += Math.abs(term);
  });
  return { value, size };
}

/** How far the multipliers are outside their cones. That of an infinite limit must be 0. */
function multiplierConeError(model: Model, { rows, lower, upper }: Multipliers): number {
  const signError = (limits: Float64Array, weights: Float64Array): number =>
    limits.reduce(
      (worst, limit, k) => Math.max(worst, -weights[k], Number.isFinite(limit) ? 0 : weights[k]),
      0,
    );
  let error = Math.max(
    signError(model.rhs.subarray(0, model.inequalities), rows),
    signError(model.lb, lower),
    signError(model.ub, upper),
  );
  for (const { start, end, rotated } of model.cones) {
    const z = rows.subarray(start, end);
    error = Math.max(error, excess(z, rotated) / (1 + norm(z)));
  }
  return error;
}

/** max(0, ‖t₂..‖ − t₁), after the orthogonal map that turns a rotated cone into a Lorentz cone. */
function excess(t: Float64Array, rotated: boolean): number {
  if (!rotated) return Math.max(0, norm(t.subarray(1)) - t[0]);
  const tail = Math.hypot((t[0] - t[1]) * Math.SQRT1_2, norm(t.subarray(2)));
  return Math.max(0, tail - (t[0] + t[1]) * Math.SQRT1_2);
}

function product(matrix: Csr, x: Float64Array): Sums {
  const [value, size] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
  forEachEntry(matrix, (i, j, entry) => {
    value[i] += entry * x[j];
    size[i] += Math.abs(entry * x[j]);
  });
  return { value, size };
}

function dot(a: Float64Array, b: Float64Array): number {
  return a.reduce((sum, entry, k) => sum + entry * b[k], 0);
}

function norm(a: Float64Array): number {
  return Math.sqrt(dot(a, a));
}

function largestMagnitude(a: Float64Array): number {
  return a.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
}
