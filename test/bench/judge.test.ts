import { describe, expect, it } from 'vitest';
import { type Answer, judge } from '../../bench/judge/judge.js';
import { fromProblem } from '../../bench/model/from-problem.js';
import { ConicForm } from '../../bench/peers/conic-form.js';

const vector = (...entries) => Float64Array.from(entries);
const instance = (problem, expected) => ({ problem, model: fromProblem(problem), expected });
const multipliers = (rows, lower = [0, 0], upper = [0, 0]) => ({
  rows: vector(...rows),
  lower: vector(...lower),
  upper: vector(...upper),
});
const identity = [
  [1, 0],
  [0, 1],
];

describe('an optimum', () => {
  // Minimise −3x − 4y over the unit disc, under a row that is idle and huge.
  const problem = {
    f: [-3, -4],
    A: [[1e9, 0]],
    b: [1e12],
    socConstraints: { A: identity, b: [0, 0], d: [0, 0], gamma: -1 },
  };
  const disc = (value = -5) =>
    instance(problem, { verdict: 'optimal', objective: { value, tolerance: 1e-5 } });
  const right: Answer = {
    verdict: 'optimal',
    x: vector(0.6, 0.8),
    multipliers: multipliers([0, 5, -3, -4]),
    objective: -5,
  };

  it('is solved with the right numbers', () => {
    expect(judge(disc(), right)).toEqual({ grade: 'solved', reason: '' });
  });

  it.each([
    ['a point outside the cone', { x: vector(0.6 + 4e-2, 0.8 - 3e-2) }, /^primal error [^,]*$/],
    ['a multiplier outside its cone', { multipliers: multipliers([0, 4.9, -3, -4]) }, /dual error/],
    [
      'a multiplier on an infinite bound',
      { multipliers: multipliers([0, 5, -3, -4], [1, 0], [1, 0]) },
      /^dual error/,
    ],
    ['a feasible point that is not the best', { x: vector(0, 0), objective: 0 }, /^gap error/],
    ['an fval that is not that of x', { objective: -5.1 }, /^fval error/],
    ['NaN', { x: vector(NaN, 0.8) }, /primal error NaN/],
    ['a multiplier too many', { multipliers: multipliers([0, 5, -3, -4, 0]) }, /length/],
  ])('is wrong with %s', (_, change, reason) => {
    expect(judge(disc(), { ...right, ...change })).toEqual({
      grade: 'wrong',
      reason: expect.stringMatching(reason),
    });
  });

  it('is unsolved beyond the tolerance of the listed objective, and wrong at 100 times it', () => {
    expect([-5.00001, -5.001, -5.01].map((value) => judge(disc(value), right).grade)).toEqual([
      'solved',
      'unsolved',
      'wrong',
    ]);
  });

  it('is wrong under another verdict', () => {
    expect(judge(disc(), { verdict: 'unbounded', ray: vector(1, 0) }).grade).toBe('wrong');
  });
});

describe('a certificate', () => {
  it('of infeasibility must combine the rows to 0 ≥ 1', () => {
    const empty = instance({ f: [0, 0], A: [[1, 1]], b: [-1], lb: 0 }, { verdict: 'infeasible' });
    const grade = (certificate) => judge(empty, { verdict: 'infeasible', certificate }).grade;
    expect(grade(multipliers([1], [1, 1]))).toBe('solved');
    expect(grade(multipliers([1], [1, 0]))).toBe('wrong');
    expect(grade(multipliers([0], [0, 0]))).toBe('wrong');
  });

  it('of unboundedness must lower the objective and keep to every constraint', () => {
    const open = instance({ f: [-1, 0], A: [[1, -1]], b: [5], lb: 0 }, { verdict: 'unbounded' });
    const grade = (ray) => judge(open, { verdict: 'unbounded', ray }).grade;
    expect([vector(1, 1), vector(1, 0.5), vector(0, 1)].map(grade)).toEqual(['solved', 'wrong', 'wrong']);
  });
});

it('allows no point outside a bound, however near', () => {
  const floor = instance({ f: [1, 1], lb: 0 }, { verdict: 'optimal' });
  const grade = (x) => judge(floor, { verdict: 'optimal', x, multipliers: multipliers([], [1, 1]) }).grade;
  expect([vector(0, 1e-12), vector(0, -1e-300)].map(grade)).toEqual(['solved', 'wrong']);
});

it("counts a dual matrix's entries off the diagonal twice", () => {
  // Minimise 2x + y subject to [y, x; x, 1] ⪰ 0, which is at x = −1, y = 1. The dual matrix is all ones.
  const cones = {
    kind: 'semidefinite',
    G: [
      [0, 1],
      [1, 0],
      [0, 0],
    ],
    h: [0, 0, -1],
    order: 2,
  };
  const square = instance({ f: [2, 1], cones }, { verdict: 'optimal' });
  const grade = (z) =>
    judge(square, { verdict: 'optimal', x: vector(-1, 1), multipliers: multipliers(z) }).grade;
  expect(
    [
      [1, 1, 1],
      [1, 2, 1],
    ].map(grade),
  ).toEqual(['solved', 'wrong']);
});

describe('a search over integers', () => {
  const knapsack = instance(
    { f: [-5, -4], A: [[6, 4]], b: [13], lb: 0, integers: [0, 1] },
    { verdict: 'optimal', objective: { value: -12, tolerance: 2e-4 } },
  );
  const at = (x, y) => ({ x: vector(x, y), objective: -5 * x - 4 * y });

  it.each([
    ['solved', 'the optimum', at(0, 3), -12.001, true],
    ['wrong', 'a gap left open', at(0, 3), -12.1, true],
    ['wrong', 'a number that is nearly whole', at(1e-12, 3), -12, true],
    ['wrong', 'another point called optimal', at(2, 0), -10, true],
    ['unsolved', 'a stop with a point and a valid bound', at(2, 0), -13, false],
    ['unsolved', 'a stop with nothing', undefined, -Infinity, false],
    ['wrong', 'a stop with an invalid bound', undefined, -11, false],
    ['wrong', 'a stop with an infeasible point', at(1, 2), -13, false],
  ])('is %s with %s', (grade, _, point, bound, isOptimal) => {
    expect(judge(knapsack, { verdict: 'searched', point, bound, isOptimal }).grade).toBe(grade);
  });
});

it("maps a peer's multipliers back from a rotated cone and a fixed variable", () => {
  // Minimise x subject to y² ≤ 2x and y = 2. The cone's multiplier is (1, 2, −2).
  const cone = { A: [[0, 1]], b: [0], d1: [1, 0], gamma1: 0, d2: [0, 0], gamma2: -1 };
  const parabola = instance(
    { f: [1, 0], lb: [null, 2], ub: [null, 2], socConstraints: cone },
    { verdict: 'optimal' },
  );
  const z = vector(-2, 3 * Math.SQRT1_2, -Math.SQRT1_2, -2);
  const mapped = new ConicForm(parabola.model).multipliers(z);
  expect(judge(parabola, { verdict: 'optimal', x: vector(2, 2), multipliers: mapped }).grade).toBe('solved');
});
