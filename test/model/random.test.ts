// Random nested models against a slow formulation, in which every node has a variable of its own and dense rows.
import { coneprog, rotatedcone, secondordercone } from 'coneprog';
import * as m from 'coneprog/model';
import { expect, test } from 'vitest';
import { expectClose, list, optimum, seededNormal, seededUniform, TIGHT } from './support.js';

const N = 4;
const BOX = 2;

/** A row is a list of [column, weight], in which column −1 is the constant. */
class Slow {
  count = N;
  rows = [];
  cones = [];

  /** A new variable, with the constraints that `define` adds for it. */
  node(define) {
    const t = [[this.count++, 1]];
    define(t);
    return t;
  }

  atMost(a, b) {
    this.rows.push([...a, ...times(b, -1)]);
  }

  solve(objective) {
    const dense = (row) =>
      row.reduce(
        (all, [j, w]) => (j < 0 ? all : all.with(j, all[j] + w)),
        list(this.count, () => 0),
      );
    const rhs = (row) => row.reduce((sum, [j, w]) => (j < 0 ? sum - w : sum), 0);
    const socConstraints = this.cones.map(([heads, tail]) => {
      const build = heads.length === 1 ? secondordercone : rotatedcone;
      return build(tail.map(dense), tail.map(rhs), ...heads.flatMap((head) => [dense(head), rhs(head)]));
    });
    const ub = list(this.count, (j) => (j < N ? BOX : Infinity));
    const linear = { A: this.rows.map(dense), b: this.rows.map(rhs), lb: ub.map((u) => -u), ub };
    return coneprog({ f: dense(objective), offset: -rhs(objective), socConstraints, ...linear }, TIGHT);
  }
}

const times = (row, factor) => row.map(([j, w]) => [j, w * factor]);
const number = (value) => [[-1, value]];

/** Makers of [expression, row, value at 0]. What was made before is used again, so that parts are shared. */
function makers(seed, x, slow) {
  const [normal, uniform] = [seededNormal(seed), seededUniform(seed + 1000)];
  const pick = (choices) => choices[Math.floor(uniform() * choices.length)];
  const sharing = (make) => {
    const made = [];
    return (depth) => {
      if (made.length > 0 && uniform() < 0.25) return pick(made);
      made.push(make(depth));
      return made.at(-1);
    };
  };
  const node = (e, value, define) => [e, slow.node(define), value];
  const affine = sharing(() => {
    const [a, c] = [list(N, () => (uniform() < 0.5 ? normal() : 0)), normal()];
    return [m.dot(a, x).plus(c), [...a.entries(), [-1, c]], c];
  });
  const size = ([e, r, v]) => node(m.abs(e), Math.abs(v), (t) => slow.cones.push([[t], [r]]));
  const plus = ([e, r, v], [f, s, w], k = uniform()) => [
    e.plus(f.times(k)),
    [...r, ...times(s, k)],
    v + k * w,
  ];
  const negated = ([e, r, v]) => [e.neg(), times(r, -1), -v];
  const largest = (e, parts) =>
    node(e, Math.max(...parts.map((part) => part[2])), (t) => parts.map((part) => slow.atMost(part[1], t)));
  const column = (parts, k) => parts.map((part) => part[k]);

  // Convex and nonnegative, or affine: what a norm or a square may take.
  const sized = (depth) => (depth > 0 && uniform() < 0.5 ? nonnegative(depth) : affine());
  const nonnegative = sharing((depth) => {
    const of = (count, make) => () => {
      const parts = list(count, () => sized(depth - 1));
      return make(column(parts, 0), column(parts, 1), Math.hypot(...column(parts, 2)), parts);
    };
    const squares = (f) => (es, rs, length) =>
      node(f(es), length ** 2, (t) => slow.cones.push([[t, number(0.5)], rs]));
    return pick([
      () => size(sized(depth - 1)),
      of(3, (es, rs, length) => node(m.norm(es), length, (t) => slow.cones.push([[t], rs]))),
      of(3, (es, _rows, _length, parts) => largest(m.norm(es, Infinity), parts.map(size))),
      of(3, (es, _rows, _length, parts) =>
        parts
          .map(size)
          .reduce((a, b) => plus(a, b, 1))
          .with(0, m.norm(es, 1)),
      ),
      of(
        1,
        squares(([e]) => m.square(e)),
      ),
      of(3, squares(m.sumSquares)),
      () => {
        const part = convex(depth - 1);
        return largest(m.pos(part[0]), [part, [0, [], 0]]);
      },
      () => {
        const [e, r, v] = positive(depth - 1);
        return node(m.invPos(e), 1 / v, (t) => slow.cones.push([[t, r], [number(Math.SQRT2)]]));
      },
    ])();
  });
  // Concave, and positive at 0.
  const positive = (depth) => {
    const [e, r, v] = negated(convex(depth));
    return [e.plus(1 - v), [...r, [-1, 1 - v]], 1];
  };
  const convex = sharing((depth) => {
    if (depth <= 0) return affine();
    return pick([
      () => nonnegative(depth),
      () => nonnegative(depth),
      () => plus(convex(depth - 1), convex(depth - 1)),
      () => {
        const parts = list(3, () => convex(depth - 1));
        return largest(
          uniform() < 0.5 ? m.max(column(parts, 0)) : m.min(column(parts.map(negated), 0)).neg(),
          parts,
        );
      },
      () => {
        const [e, r] = positive(depth - 1);
        return negated(node(m.sqrt(e), 1, (t) => slow.cones.push([[r, number(0.5)], [t]])));
      },
      () => {
        const [[e, r], [f, s]] = [positive(depth - 1), positive(depth - 1)];
        return negated(node(m.geoMean([e, f]), 1, (t) => slow.cones.push([[r, times(s, 0.5)], [t]])));
      },
    ])();
  });
  return { convex, affine, plus };
}

test.each(list(150, (seed) => seed + 1))('seed %i', (seed) => {
  const x = m.variable(N, { lb: -BOX, ub: BOX });
  const slow = new Slow();
  const { convex, affine, plus } = makers(seed, x, slow);
  const [objective, row] = plus(convex(3), affine(), 3);
  // Each limit leaves room at 0.
  const limits = list(3, () => convex(2)).map(([e, r, v], k) => [e, r, v + 0.1 * (k + 1)]);
  const first = slow.rows.length;
  for (const [, r, limit] of limits) slow.atMost(r, number(limit));
  const expected = slow.solve(row);
  expect(expected.status).toBe('optimal');

  const sign = seed % 2 === 0 ? 1 : -1;
  const constraints = { limits: limits.map(([e, , limit]) => e.le(limit)) };
  const solution = optimum(
    sign > 0 ? m.minimize(objective, constraints) : m.maximize(objective.neg(), constraints),
  );
  expectClose(sign * solution.objective, expected.fval, 1e-5);
  expectClose(
    solution.dual('limits'),
    expected.lambda.ineqlin.slice(first).map((z) => -sign * z),
    2e-3,
  );
  for (const [e, , limit] of limits) expect(solution.value(e)).toBeLessThan(limit + 1e-5);
});
