// A long-only portfolio under a limit on its volatility:
//
//   maximise  returns'x   subject to  ‖(Fx, Dx)‖ ≤ riskLimit,  Σx = 1,  0 ≤ x ≤ maxWeight
//
// The covariance is a factor model, F'F + D² with D diagonal, so the cone needs no matrix square root.
import { type Problem, secondordercone } from 'coneprog';
import {
  concat,
  dot,
  type Expression,
  type Model,
  matmul,
  maximize,
  norm,
  sum,
  variable,
} from 'coneprog/model';
import { seededNormal, seededUniform } from '../lib/random.js';
import { fromRows, type SparseRow } from '../lib/triplets.js';
import { inner } from '../lib/vectors.js';

/** A market and the investor's limits. Returns and risks are yearly fractions. */
export interface PortfolioData {
  /** Each asset's expected return. */
  returns: number[];
  /** F: one row for each factor, with every asset's exposure to it. */
  exposures: number[][];
  /** The diagonal of D: each asset's own volatility. */
  specificRisks: number[];
  riskLimit: number;
  maxWeight: number;
}

/** A made-up market, in which the first factor moves every asset and riskier assets tend to earn more. */
export function portfolioData(assets = 100, factors = 5, seed = 1): PortfolioData {
  const uniform = seededUniform(seed);
  const normal = seededNormal(seed + 1);
  const market = Array.from({ length: assets }, () => 0.04 + 0.2 * uniform());
  const sectors = Array.from({ length: factors - 1 }, () => market.map(() => 0.05 * normal()));
  return {
    returns: market.map((exposure) => 0.02 + 0.4 * exposure + 0.012 * normal()),
    exposures: [market, ...sectors],
    specificRisks: market.map(() => 0.1 + 0.2 * uniform()),
    riskLimit: 0.12,
    maxWeight: Math.min(1, 15 / assets),
  };
}

/** The model and its weights. The limit on the volatility may be a parameter. */
export function portfolioModel(
  data: PortfolioData,
  riskLimit: number | Expression = data.riskLimit,
): { model: Model<'budget' | 'risk'>; weights: Expression } {
  const weights = variable(data.returns.length, { lb: 0, ub: data.maxWeight, name: 'weights' });
  const risks = concat([matmul(data.exposures, weights), weights.times(data.specificRisks)]);
  const model = maximize(dot(data.returns, weights), {
    budget: sum(weights).eq(1),
    risk: norm(risks).le(riskLimit),
  });
  return { model, weights };
}

/** The same as matrices, written by hand. Its x holds the weights. */
export function portfolioProblem(data: PortfolioData): Problem {
  const n = data.returns.length;
  const risk: SparseRow[] = [
    ...data.exposures.map((row): SparseRow => [...row.entries()]),
    ...data.specificRisks.map((value, j): SparseRow => [[j, value]]),
  ];
  const zeros = (length: number): number[] => new Array(length).fill(0);
  return {
    sense: 'max',
    f: data.returns,
    socConstraints: secondordercone(fromRows(risk, n), zeros(risk.length), zeros(n), -data.riskLimit),
    Aeq: [new Array(n).fill(1)],
    beq: [1],
    lb: 0,
    ub: data.maxWeight,
  };
}

/** The standard deviation of a portfolio's return. */
export function volatility(data: PortfolioData, weights: number[]): number {
  const factorRisks = data.exposures.map((row) => inner(row, weights));
  return Math.hypot(...factorRisks, ...data.specificRisks.map((value, j) => value * weights[j]));
}
