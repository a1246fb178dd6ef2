/**
 * Ordinary data on which checks with a floor of 1, or relative to the size of x, pass a wrong answer. Each kind gives
 * a problem, its status, and the errors of a result in multiples of what is allowed.
 */

import { coneprog, quadraticconstraint, rotatedcone, secondordercone, sparse } from 'coneprog';
import { Random } from '../../bench/model/random.js';
import { dot, identity, optimal, TIGHT } from '../api/support.js';
import { distance, list } from './planted.js';

const pick = (random, choices) => choices[random.index(choices.length)];
const times = (matrix, factor) => matrix.map((row) => row.map((entry) => entry * factor));
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** Each asset's returns, from one common factor and its own noise, over the root of their number. */
function returns(random, assets, samples) {
  const market = list(samples, () => random.normal());
  return list(assets, () => {
    const beta = random.uniform(0.2, 1.2);
    return market.map((common) => (beta * common + random.normal()) / Math.sqrt(samples));
  });
}

const covariance = (series) => series.map((row) => series.map((other) => dot(row, other)));

function tinyVariances(random) {
  const n = pick(random, [5, 20, 60]);
  const series = returns(random, n, 2 * n);
  const budget = { Aeq: [list(n, () => 1)], beq: [1], lb: 0 };
  const exact = optimal(coneprog({ ...budget, H: covariance(series), f: list(n, () => 0) }, TIGHT));
  const unit = pick(random, [1e-4, 1e-6, 1e-10]);
  if (random.uniform() < 0.5) {
    const problem = { ...budget, H: times(covariance(series), unit), f: list(n, () => 0) };
    return {
      problem,
      errors: ({ x, fval }) => [distance(x, exact.x) / 1e-3, (fval / unit / exact.fval - 1) / 1e-4],
    };
  }
  const rows = series[0].map((_, k) => [...series.map((row) => Math.sqrt(unit) * row[k]), 0]);
  const last = list(n + 1, (j) => +(j === n));
  const problem = {
    f: last,
    Aeq: [last.map((entry) => 1 - entry)],
    beq: [1],
    lb: 0,
    socConstraints: secondordercone(rows, [], last, 0),
  };
  return { problem, errors: ({ fval }) => [(fval ** 2 / unit / (2 * exact.fval) - 1) / 1e-4] };
}

/** Jobs in a row, in a window that is a little too long or too short. */
function timestamps(random) {
  const [n, tick] = [pick(random, [3, 5, 40]), pick(random, [1, 1000])];
  const [start, spare] = [1_767_225_600 * tick, pick(random, [-900, -5, 5, 900]) * tick];
  const lengths = list(n - 1, () => (60 + random.index(1500)) * tick);
  const A = lengths.map((_, i) => list(n, (j) => +(j === i) - +(j === i + 1)));
  const end = start + sum(lengths) + spare;
  const problem = { f: list(n, (j) => +(j === n - 1)), A, b: lengths.map((length) => -length) };
  const [first, last] = [list(n, (j) => -(j === 0)), problem.f];
  const window = pick(random, [
    { lb: start, ub: end },
    { A: [...A, first, last], b: [...problem.b, -start, end], lb: 0 },
    { A: [...A, first, last], b: [...problem.b, -start, end] },
  ]);
  const exact = list(n, (j) => start + sum(lengths.slice(0, j)));
  return {
    problem: { ...problem, ...window },
    status: spare < 0 ? 'infeasible' : 'optimal',
    errors: ({ x }) => [distance(x, exact) / (0.05 * tick)],
  };
}

/** A small ellipsoid about a far point, multiplied out. */
function setPoint(random) {
  const [n, far, radius] = [2 + random.index(6), pick(random, [5, 100, 1000]), pick(random, [1, 1e-2])];
  const Q = covariance(returns(random, n, 4 * n));
  const [centre, towards] = [list(n, () => far * random.uniform(0.5, 1)), list(n, () => random.normal())];
  const [q, f] = [Q.map((row) => -dot(row, centre)), Q.map((row) => 1e-3 * dot(row, towards))];
  const reach = radius / Math.sqrt(1e3 * dot(f, towards));
  const exact = centre.map((value, j) => value + reach * towards[j]);
  const problem = {
    sense: 'max',
    f,
    socConstraints: quadraticconstraint(Q, q, -dot(q, centre) - radius ** 2),
  };
  return { problem, errors: ({ fval }) => [(fval - dot(f, exact)) / (1e-3 * reach * dot(f, towards))] };
}

/** Three plants over some hours, the first of which has a shortage that cannot be avoided. */
function penalty(random) {
  const [hours, price] = [pick(random, [3, 24, 200]), pick(random, [1e5, 1e7, 1e9, 1e11])];
  const demands = list(hours, (hour) => (hour === 0 ? 620 : 85 + random.index(30)));
  const costs = [51, 61, 76, price];
  const columns = list(4 * hours, (j) => j);
  const problem = {
    f: columns.map((j) => costs[j % 4]),
    Aeq: sparse(
      columns.map((j) => j >> 2),
      columns,
      columns.map(() => 1),
      hours,
      4 * hours,
    ),
    beq: demands,
    lb: 0,
    ub: columns.map((j) => (j % 4 < 3 ? 40 : null)),
  };
  const exact = demands.flatMap((demand) => [40, 40, Math.min(demand - 80, 40), Math.max(demand - 120, 0)]);
  return {
    problem,
    errors: ({ x, lambda }) => [
      distance(x, exact) / 0.05,
      ...lambda.eqlin.slice(1).map((y) => (y + 76) / 0.01),
    ],
  };
}

/** Weights that are on the simplex already, some of them zero. */
function projection(random) {
  const n = pick(random, [3, 10, 100]);
  const sizes = list(n, (j) => (j > 0 && random.uniform() < 0.4 ? 0 : random.uniform()));
  const weights = sizes.map((size) => size / sum(sizes));
  const problem = {
    H: identity(n),
    f: weights.map((weight) => -weight),
    Aeq: [list(n, () => 1)],
    beq: [1],
    lb: 0,
  };
  return { problem, errors: ({ x }) => [distance(x, weights) / 1e-9] };
}

function caps(random) {
  const n = 3 + random.index(20);
  const ub = list(n, () => Math.round(random.uniform(1, 9)) / 10);
  const problem = {
    sense: 'max',
    f: list(n, () => random.uniform(5, 15)),
    A: [list(n, () => 1)],
    b: [0.8 * sum(ub)],
    lb: 0,
    ub,
  };
  return { problem, errors: ({ x }) => x.map((value, j) => (value >= 0 && value <= ub[j] ? 0 : Infinity)) };
}

/** x ← growth·x + u from x = 3, with |u| ≤ 1 at the cost u² + x². */
export function plant(growth, steps) {
  const indices = list(steps, (k) => k);
  const rows = [...indices, ...indices, ...indices.slice(1)];
  const columns = [...indices, ...indices.map((k) => steps + k), ...indices.slice(0, -1)];
  const values = rows.map((_, k) => [1, -1, -growth][Math.floor(k / steps)]);
  const all = list(2 * steps, (j) => j);
  return {
    H: sparse(
      all,
      all,
      all.map(() => 2),
      2 * steps,
      2 * steps,
    ),
    f: all.map(() => 0),
    Aeq: sparse(rows, columns, values, steps, 2 * steps),
    beq: indices.map((k) => (k === 0 ? 3 * growth : 0)),
    lb: all.map((j) => (j < steps ? null : -1)),
    ub: all.map((j) => (j < steps ? null : 1)),
  };
}

/** The plant outruns its input, so any input is feasible and the best is to push back throughout. */
function unstablePlant(random) {
  const [growth, steps] = [pick(random, [1.5, 2]), pick(random, [20, 50, 80, 150])];
  let [x, exact] = [3, 0];
  for (let k = 0; k < steps; k++) {
    x = growth * x - 1;
    exact += x * x + 1;
  }
  return {
    problem: plant(growth, steps),
    mayStayOpen: steps > 20,
    errors: ({ fval }) => [(fval / exact - 1) / 1e-3],
  };
}

/** A stable plant cannot be driven beyond 1/(1 − growth); the certificate fades along the horizon. */
function stablePlant(random) {
  const [growth, steps] = [pick(random, [0.3, 0.5, 0.9]), pick(random, [20, 60, 200])];
  const problem = plant(growth, steps);
  problem.lb[steps - 1] = 1.5 / (1 - growth);
  return { problem, status: 'infeasible' };
}

function rowInTinyUnits(random) {
  const [n, unit, needed] = [
    2 + random.index(8),
    pick(random, [1e-7, 1e-10, 1e-15, 1e10]),
    pick(random, [18, 22]),
  ];
  const [row, f] = [list(n, () => 1 + random.index(6)), list(n, () => 1 + random.index(7))];
  const problem = { f, A: [row, row.map((entry) => -unit * entry)], b: [20, -unit * needed], lb: 0 };
  const exact = needed * Math.min(...f.map((cost, j) => cost / row[j]));
  return {
    problem,
    status: needed > 20 ? 'infeasible' : 'optimal',
    errors: ({ fval }) => [(fval / exact - 1) / 1e-5],
  };
}

/** A covariance of low rank, as a file or a spreadsheet holds it. */
function roundedCovariance(random) {
  const n = pick(random, [10, 30, 100]);
  const exact = times(covariance(returns(random, n, Math.round(0.4 * n))), 0.05);
  const round = pick(random, [(a) => a.toFixed(6), (a) => a.toFixed(4), (a) => a.toPrecision(5)]);
  const aversion = round(0.1) === '0.10000' ? pick(random, [1, 2]) : pick(random, [1, 2, 3.7, 1e-3]);
  const rest = {
    f: list(n, () => -aversion * random.uniform(0.01, 0.1)),
    Aeq: [list(n, () => 1)],
    beq: [1],
    lb: 0,
  };
  const { fval } = optimal(coneprog({ ...rest, H: times(exact, aversion) }));
  const problem = {
    ...rest,
    H: times(
      exact.map((row) => row.map((entry) => +round(entry))),
      aversion,
    ),
  };
  return { problem, errors: (result) => [(result.fval - fval) / (1e-4 * aversion)] };
}

/** ‖x‖² ≤ 10⁶, with heads of very different sizes. */
function unequalHeads(random) {
  const [n, head, share] = [
    2 + random.index(6),
    pick(random, [1e6, 1e10, 1e14, 1e-6]),
    pick(random, [0.5, 1.05, 1.55]),
  ];
  const f = list(n, () => 1);
  const cone = rotatedcone(identity(n), [], [], -head, [], -5e5 / head);
  const problem = { sense: 'max', f, lb: (share * 1e3) / Math.sqrt(n), socConstraints: cone };
  return {
    problem,
    status: share > 1 ? 'infeasible' : 'optimal',
    errors: ({ fval }) => [(fval / (1e3 * Math.sqrt(n)) - 1) / 1e-5],
  };
}

/** A line through readings whose level is far from 0, with the least largest error. */
function farFit(random) {
  const [count, level] = [pick(random, [7, 41]), pick(random, [1e4, 1e6, 1e9])];
  const points = list(count, (i) => [
    i / count,
    level + (2 * i) / count + (i < 3 ? (-1) ** i : random.uniform(-0.5, 0.5)),
  ]);
  const A = points.flatMap(([t]) => [
    [1, t, -1],
    [-1, -t, -1],
  ]);
  const problem = { f: [0, 0, 1], A, b: points.flatMap(([, y]) => [y, -y]) };
  return { problem, errors: ({ x }) => [distance(x, [level, 2, 1]) / 1e-3] };
}

const KINDS = {
  tinyVariances,
  timestamps,
  setPoint,
  penalty,
  projection,
  caps,
  unstablePlant,
  stablePlant,
  rowInTinyUnits,
  roundedCovariance,
  unequalHeads,
  farFit,
};

export const SITUATIONS = Object.keys(KINDS);

export function situation(kind, seed) {
  const {
    problem,
    status = 'optimal',
    mayStayOpen = false,
    errors,
  } = KINDS[kind](new Random(`${kind} ${seed}`));
  /** What is amiss with a result, if anything. */
  const fault = (result) => {
    if (mayStayOpen && result.exitflag < -3) return null;
    if (result.status !== status) return `${result.status} for ${status}`;
    const worst =
      status === 'optimal' ? errors(result).reduce((most, error) => Math.max(most, Math.abs(error)), 0) : 0;
    return worst <= 1 ? null : `off by ${worst.toPrecision(2)} times what is allowed`;
  };
  return { problem, fault };
}
