import {
  abs,
  concat,
  diag,
  diff,
  dot,
  geoMean,
  huber,
  invPos,
  lambdaMax,
  log,
  matmul,
  max,
  maximize,
  minimize,
  norm,
  parameter,
  pos,
  power,
  quadForm,
  quadOverLin,
  reshape,
  semidefinite,
  sqrt,
  square,
  sum,
  sumLargest,
  trace,
  variable,
  variables,
} from 'coneprog/model';
import { expect, test } from 'vitest';
import { expectError } from './support.js';

const x = variable(2, { name: 'x' });
const y = variable([], { name: 'y' });
const X = variable([2, 2], { name: 'X' });
const S = variable([2, 2], { name: 'S', symmetric: true });
const optimal = () => minimize(y, { floor: y.ge(1) }).solve();

const ERRORS = {
  NOT_CONVEX: [
    [() => maximize(norm(x)), 'the objective of maximize must be concave, but norm(x) is convex'],
    [() => norm(x).ge(1), 'the left side of ge must be concave, but norm(x) is convex'],
    [() => y.le(abs(y)), 'the right side of le must be concave'],
    [() => square(y).eq(1), 'the left side of eq must be affine'],
    [() => minimize(y.minus(sum(abs(x)).times(2))), 'is concave, through the convex abs(x)'],
    [
      () => minimize(y.plus(sqrt(square(y).plus(1)))),
      'but sqrt(square(y) + 1) breaks',
      'concave and increasing',
    ],
    [
      () => minimize(invPos(norm(x, 1))),
      'decreasing, so that argument must be concave, but norm(x, 1) is convex',
    ],
    [() => minimize(square(norm(x).minus(1))), 'monotone only where the sign is known'],
    [() => minimize(quadOverLin(x, abs(y))), 'decreasing in its second argument'],
    [() => minimize(norm(x).minus(abs(y)).plus(1)), 'but norm(x) - abs(y) breaks', 'convex minus concave'],
    [() => minimize(sum([abs(y), 1, sqrt(y)])), 'abs(y) is convex and sqrt(y) is concave'],
    [() => minimize(dot([1, -1], square(x))), 'weights must all have one sign'],
    [() => minimize(sum(diff(square(x)))), 'weights must all have one sign'],
    [() => minimize(quadForm(x, diag([1, -1]))), 'quadForm(x, [2 by 2 data])', 'indefinite'],
    [() => minimize(power(abs(y).minus(1), 3)), 'power(abs(y) - 1, 3)'],
    [() => maximize(norm(x.minus(parameter([1, 2])))), 'norm(x - p1) is convex'],
    [() => semidefinite(square(S)), 'the argument of semidefinite must be affine'],
    [() => x.times(y), 'times got x and y'],
    [() => dot(x, x.plus(1)), 'dot got x and x + 1'],
    [() => matmul(X, x), 'one side of a product'],
    [() => quadForm(x, S), 'one side of a product'],
    [() => x.dividedBy(y), 'a divisor must be free of variables, but y is not'],
  ],
  NOT_SYMMETRIC: [
    [
      () =>
        quadForm(x, [
          [1, 1],
          [0, 1],
        ]),
      'P[0][1] is 1, but P[1][0] is 0',
    ],
    [() => semidefinite(X), 'entries (0, 1) and (1, 0) of X', 'symmetric: true'],
    [
      () =>
        semidefinite(
          S.plus([
            [1e9, 1],
            [1.001, 1e9],
          ]),
        ),
      'the constant part is 1 in one and 1.001 in the other',
    ],
    [
      () =>
        lambdaMax([
          [1, y.times(1e-9)],
          [0, 1],
        ]),
      'lambdaMax needs',
      'the weight of y is 1e-9 in one and 0',
    ],
    [
      () =>
        minimize(0, {
          a: semidefinite(
            S.plus(
              parameter([
                [0, 1],
                [0, 0],
              ]),
            ),
          ),
        }).toProblem(),
      'entries (0, 1)',
    ],
  ],
  SIZE_MISMATCH: [
    [() => x.plus([1, 2, 3]), 'plus got a vector of 2 and a vector of 3'],
    [() => x.le([1]), 'le got a vector of 2 and a vector of 1'],
    [() => X.times(x), 'a 2 by 2 matrix and a vector of 2'],
    [() => x.plus([[1], [2, 3]]), '[1] has 2 entries'],
    [() => dot([1, 2, 3], x), 'dot got'],
    [() => matmul([[1, 2, 3]], x), 'a 1 by 3 matrix and a vector of 2'],
    [() => matmul(2, x), 'see times'],
    [() => sum([x, variable(3)]), 'sum got'],
    [() => sum(x, 1), 'no axis 1'],
    [() => norm([x, y]), 'see concat'],
    [() => concat([X, variable(3)]), 'part 1 of concat has 3 columns'],
    [() => reshape(X, 3), 'cannot make a vector of 3'],
    [() => trace(x), 'square matrix'],
    [() => X.at(1), 'two indices'],
    [() => x.row(0), 'needs a matrix'],
    [() => max(x.slice(0, 0)), 'no entries'],
    [() => geoMean([]), 'no entries'],
    [() => quadForm(variable(3), diag([1, 1])), 'a vector of 2'],
    [() => quadOverLin(x, x), 'must be a scalar'],
    [() => minimize(pos(x)), 'must be a scalar'],
    [() => variable(2, { lb: [1, 2, 3] }), 'lb is a vector of 3'],
    [() => variable([2, 3], { symmetric: true }), 'square'],
    [() => parameter([1, 2]).set(1), 'must be a vector of 2'],
    [
      () =>
        minimize(0, { a: x.eq(1) })
          .solve()
          .value(x),
      'see values',
    ],
  ],
  INVALID_NUMBER: [
    [() => x.plus([1, NaN]), 'plus[1] is NaN'],
    [() => x.times(Infinity), 'is Infinity'],
    [() => x.le(NaN), 'is NaN'],
    [() => x.ge([0, Infinity]), '-Infinity for no limit'],
    [() => x.eq([1, undefined]), '[1] is undefined'],
    [() => x.plus([1, '2']), "the string '2'"],
    [() => matmul({ rows: 1, cols: 2, data: [1, NaN] }, x), 'data[1] is NaN'],
    [() => x.dividedBy([1, 0]), 'entry 1 of the divisor'],
    [() => minimize(y.dividedBy(parameter(0, { name: 'rate' }))).solve(), 'the divisor rate is 0'],
    [() => log(-1), 'log(-1) is NaN'],
    [() => variable([], { ub: NaN, name: 'z' }), 'z.ub is NaN'],
    [() => parameter(1).set(NaN), 'is NaN'],
    [() => norm(x, 0.5), 'p of norm is 0.5'],
    [() => norm(x, 'fro'), 'p of norm'],
    [() => huber(x, -1), 'M of huber'],
    [() => sumLargest(x, 0), 'k of sumLargest'],
    [() => power(x, NaN), 'p of power'],
  ],
  INDEX_OUT_OF_RANGE: [
    [() => x.at(2), 'indices start at 0'],
    [() => x.at(-1), 'from 0 to 1'],
    [() => X.at(0, 0.5), 'the column of at'],
    [() => x.slice(0, 3), 'the end of slice'],
    [() => x.slice(2, 1), 'the start of slice'],
  ],
  INVALID_ARGUMENT: [
    [() => x.plus(), 'is missing'],
    [() => max(x, 0), 'see maximum'],
    [() => diff(x, 2), 'call it twice'],
    [() => geoMean(x, [1, 2]), 'too many arguments'],
    [() => norm(X, 2, 1), 'no axis'],
    [() => x.plus({}), 'an object'],
    [() => x.plus(y.le(1)), 'the constraint y <= 1'],
    [() => y <= 1, 'an expression, not a number'],
    [() => variable({ lb: 0 }), 'the shape of variable'],
    [() => variable(2, { lb: y }), 'holds variables'],
    [() => variables(['a', 'a']), "'a' twice"],
    [() => variables('ab'), 'a list of keys'],
    [() => minimize(y, { a: y }), "the constraint 'a' is the expression y"],
    [() => minimize(y, { a: [y.ge(0), undefined] }), "'a'[1] is missing"],
    [() => minimize(y, y.ge(0)), 'a record of named constraints'],
    [() => minimize(y, new Map([['a', y.ge(0)]])), 'a record of named constraints'],
    [() => minimize(y, { __proto__: y.ge(0) }), 'a record of named constraints'],
    [() => optimal().dual('flor'), "did you mean 'floor'?"],
    [() => optimal().values(x), 'the variable x'],
    [() => optimal().conflict(), "status 'optimal'"],
    [() => minimize(y).solve().value(y), 'sends y to -Infinity'],
  ],
  UNKNOWN_OPTION: [
    [() => variable(2, { integer: true }), "no option 'integer'", 'type'],
    [() => minimize(square(y)).solve({ maxtime: 1 }), 'maxTime'],
  ],
  INVALID_OPTION: [[() => variable(2, { type: 'int' }), "'integer'"]],
  MEMORY_LIMIT: [[() => variable([1e6, 1e6]), 'passes the limit']],
};

const cases = Object.entries(ERRORS).flatMap(([code, calls]) =>
  calls.map(([call, ...pieces]) => [code, pieces, call]),
);

test.each(cases)('%s: %j', (code, pieces, call) => expectError(call, code, ...pieces));

test('signs and monotonicity admit what is convex', () => {
  const positive = variable([], { lb: 0 });
  const A = [
    [0.3, 0.7],
    [-1.1, 0.2],
  ];
  const valid = [
    () => minimize(square(norm(x).plus(positive))),
    () => minimize(sum([x, X].map(max))),
    () => minimize(square(abs(y).neg().minus(1))),
    () => minimize(norm([abs(y), pos(y), 1])),
    () => minimize(power(abs(y), 1.5)),
    () => maximize(sqrt(geoMean(x)).minus(invPos(sqrt(y)))),
    () => maximize(dot([-1, 0], square(x)).dividedBy(2)),
    () =>
      minimize(
        quadForm(abs(x), [
          [2, 1],
          [1, 2],
        ]),
      ),
    () => minimize(y, { a: norm([3, 4]).ge(y), b: y.le(square(parameter(2))) }),
    () =>
      minimize(y, {
        a: semidefinite(X.plus(X.transpose())),
        b: semidefinite(matmul(matmul(A, S), sum([parameter(A)]).transpose())),
      }),
  ];
  for (const make of valid) expect(make().toProblem().f.length).toBeGreaterThan(0);
});
