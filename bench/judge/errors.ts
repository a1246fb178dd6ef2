// The error formulas of docs/verdicts.md, written apart from the solver's own checks.
// A NaN in an answer makes its error NaN, which passes no comparison.

import { type Csr, forEachEntry, multiply } from '../model/csr.js';
import { forEachInTriangle, type Model, orderOf } from '../model/model.js';
import { coneDistance, coneNorm, dualConeDistance } from './cones.js';
import { dot } from './vectors.js';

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

/** The objective at x, offset included. */
export function objectiveAt({ H, f, offset }: Model, x: Float64Array): number {
  return dot(x, multiply(H, x)) / 2 + dot(f, x) + offset;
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
  for (const cone of model.cones)
    error = Math.max(error, coneDistance(cone, value.subarray(cone.start, cone.end)));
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
    dot(model.rhs.subarray(linear), weighted(model, rows).subarray(linear)) -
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
  for (const cone of model.cones) {
    const distance = coneDistance(cone, slack.subarray(cone.start, cone.end));
    error = Math.max(error, distance / (1 + coneNorm(cone, scale.subarray(cone.start, cone.end))));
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
  const weights = weighted(model, rows);
  forEachEntry(model.rows, (i, j, entry) => {
    const term = entry * weights[i];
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
  for (const cone of model.cones) {
    const z = rows.subarray(cone.start, cone.end);
    error = Math.max(error, dualConeDistance(cone, z) / (1 + coneNorm(cone, z)));
  }
  return error;
}

/** The multipliers as they enter a sum, where an entry off a matrix's diagonal counts twice. */
function weighted(model: Model, multipliers: Float64Array): Float64Array {
  const weights = multipliers.slice();
  for (const cone of model.cones.filter(({ kind }) => kind === 'semidefinite')) {
    forEachInTriangle(orderOf(cone), (place, row, column) => {
      if (row !== column) weights[cone.start + place] *= 2;
    });
  }
  return weights;
}

function product(matrix: Csr, x: Float64Array): Sums {
  const [value, size] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
  forEachEntry(matrix, (i, j, entry) => {
    value[i] += entry * x[j];
    size[i] += Math.abs(entry * x[j]);
  });
  return { value, size };
}

function largestMagnitude(a: Float64Array): number {
  return a.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
}
