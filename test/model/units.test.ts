// Each model has a closed form, and is solved with default options for amounts of every size.
import * as m from 'coneprog/model';
import { describe, test } from 'vitest';
import { expectClose, optimum, total } from './support.js';

const C = [1, 2, 4];
const share = (weights) => weights.map((weight) => weight / total(weights));
const unit = C.map((c) => c / Math.hypot(...C));

// From the variables and their size, the model. Then its x for the size 1.
const MODELS = [
  ['a variance limit', (x, s) => m.maximize(m.dot(C, x), { risk: m.sumSquares(x).le(s * s) }), unit],
  [
    'a sum of squares under a limit',
    (x, s) => m.maximize(m.dot(C, x), { risk: m.sum(m.square(x)).le(s * s) }),
    unit,
  ],
  [
    'a shared variance',
    (x, s) => {
      const risk = m.sumSquares(x);
      return m.maximize(m.dot(C, x), { risk: [risk.le(s * s), risk.le(4 * s * s)] });
    },
    unit,
  ],
  [
    'a variance under a variable',
    (x, s) => {
      const t = m.variable();
      return m.minimize(t.minus(m.dot(C, x).times(2 * s)), { risk: m.sumSquares(x).le(t) });
    },
    C,
  ],
  [
    'a variance under a linear limit',
    (x, s) => m.maximize(m.dot(C, x), { ball: m.sumSquares(x).le(m.dot(C, x).times(s)) }),
    C,
  ],
  [
    'least squares',
    (x, s) =>
      m.minimize(
        m.sumSquares(
          m
            .matmul(
              [
                [1, 1, 0],
                [0, 1, 1],
                [1, 0, 1],
              ],
              x,
            )
            .minus([3 * s, 6 * s, 5 * s]),
        ),
      ),
    C,
  ],
  [
    'the largest square',
    (x, s) => m.minimize(m.max(m.square(x.dividedBy(C))), { budget: m.sum(x).eq(s) }),
    share(C),
  ],
  [
    'huber',
    (x, s) => m.minimize(m.sum(m.huber(x.dividedBy(C), 9 * s)), { budget: m.sum(x).eq(s) }),
    share([1, 4, 16]),
  ],
  ['sqrt', (x, s) => m.maximize(m.dot(C, m.sqrt(x)), { budget: m.sum(x).eq(s) }), share([1, 4, 16])],
  [
    'sqrt above a limit',
    (x, s) => m.minimize(m.sum(x), { need: m.sqrt(x).ge(C.map((c) => Math.sqrt(c * s))) }),
    C,
  ],
  ['invPos', (x, s) => m.minimize(m.dot([1, 4, 16], m.invPos(x)), { budget: m.sum(x).eq(s) }), share(C)],
  [
    'an order quantity',
    (x, s) =>
      m.minimize(
        m.sum(x).plus(
          m.dot(
            C.map((c) => (c * s) ** 2),
            m.invPos(x),
          ),
        ),
      ),
    C,
  ],
  ['geoMean', (x, s) => m.maximize(m.geoMean(x), { budget: m.dot(C, x).eq(3 * s) }), [1, 0.5, 0.25]],
  [
    'quadOverLin',
    (x, s) => m.minimize(m.sum(C.map((c, i) => m.quadOverLin(c, x.at(i)))), { budget: m.sum(x).eq(s) }),
    share(C),
  ],
  ['log', (x, s) => m.maximize(m.dot(C, m.log(x)), { budget: m.sum(x).eq(s) }), share(C)],
  [
    'entropy',
    (x, s) => m.maximize(m.sum(m.entropy(x)).plus(m.dot(C.map(Math.log), x)), { budget: m.sum(x).eq(s) }),
    share(C),
  ],
  ['relEntropy', (x, s) => m.minimize(m.sum(m.relEntropy(x, C)), { budget: m.sum(x).eq(s) }), share(C)],
  [
    'power 1.5',
    (x, s) => m.minimize(m.sum(m.power(x, 1.5).dividedBy(C)), { budget: m.sum(x).eq(s) }),
    share([1, 4, 16]),
  ],
  [
    'power 0.75',
    (x, s) => m.maximize(m.dot(C, m.power(x, 0.75)), { budget: m.sum(x).eq(s) }),
    share([1, 16, 256]),
  ],
  ['power -2', (x, s) => m.minimize(m.dot([1, 8, 64], m.power(x, -2)), { budget: m.sum(x).eq(s) }), share(C)],
  [
    'a limit on cubes',
    (x, s) => m.maximize(m.dot([1, 4, 16], x), { cubes: m.sum(m.power(x, 3)).le(73 * s ** 3) }),
    C,
  ],
  ['norm 3', (x, s) => m.minimize(m.norm(x, 3), { budget: m.dot([1, 4, 16], x).eq(73 * s) }), C],
  ['logDet', (x, s) => m.maximize(m.logDet(m.diag(x)), { budget: m.dot(C, x).eq(3 * s) }), [1, 0.5, 0.25]],
];

describe.each([1e-9, 1e-6, 1e-4, 1, 1e4, 1e6, 1e9])('amounts near %d', (size) => {
  test.each(MODELS)('%s', (_, make, expected) => {
    const x = m.variable(3);
    const solution = optimum(make(x, size), { threads: 1 });
    expectClose(solution.values(x.dividedBy(size)), expected, 2e-3, 0.1);
  });
});

test.each([1e3, 1e6, 1.7e9])('squares about an origin at %d', (origin) => {
  const t = m.variable(3);
  const wanted = [0, 10, 20].map((seconds) => origin + seconds);
  const solution = optimum(m.minimize(m.sumSquares(t.minus(wanted)), { apart: m.diff(t).ge(60) }), {});
  expectClose(solution.values(t.minus(origin)), [-50, 10, 70], 1e-4);
  expectClose(solution.objective, 5000, 1e-4);
  expectClose(solution.dual('apart'), [100, 100], 1e-3);
});
