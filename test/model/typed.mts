// Only type-checked, by types.test.ts.
import { coneprog, coneprogBatch, findConflict, Solver, verify, writeProblem } from 'coneprog';
import {
  abs,
  type Constraint,
  concat,
  dot,
  type Expression,
  log,
  type Model,
  matmul,
  maximize,
  maximum,
  minimize,
  norm,
  type Operand,
  parameter,
  power,
  quadForm,
  type Solution,
  semidefinite,
  sqrt,
  square,
  sum,
  sumSquares,
  variable,
  variables,
} from 'coneprog/model';

export const x = variable(2);
export const y = variable();
export const p = parameter(1);
export const size = norm(x);
export const model = minimize(size, { budget: sum(x).eq(1), floors: [x.ge(0), y.ge(0)] });
export const solution = model.solve({ maxTime: 1, relativeGapTolerance: 0.01 });
const S = [new Float64Array(2), new Float64Array(2)];
declare const flag: boolean;
const untyped = JSON.parse('[1, 2]');

export function mistakes(): void {
  // @ts-expect-error
  maximize(norm(x));
  // @ts-expect-error
  minimize(sum(log(x)));
  // @ts-expect-error
  maximize(dot([1, 2], x).plus(sumSquares(x)));
  // @ts-expect-error
  minimize(y.minus(norm(x)));
  // @ts-expect-error
  minimize(norm(x).neg());
  // @ts-expect-error
  norm(x).ge(1);
  // @ts-expect-error
  y.le(abs(y));
  // @ts-expect-error
  sqrt(y).le(1);
  // @ts-expect-error
  square(x).at(0).eq(1);
  // @ts-expect-error
  semidefinite(square(x));
  // @ts-expect-error
  x.times(y);
  // @ts-expect-error
  x.plus(1).times(sum(x).times(2));
  // @ts-expect-error
  dot(x, x);
  // @ts-expect-error
  matmul(matmul(S, x), x);
  // @ts-expect-error
  p.dividedBy(y);
  // @ts-expect-error
  minimize(y, { forgotten: sum(x) });
  // @ts-expect-error
  variables(['oats', 'milk']).otas;
  // @ts-expect-error
  variable(2, { type: 'int' });
  // @ts-expect-error
  solution.values(x);
  // @ts-expect-error
  if (solution.status === 'optimal') solution.dual('budgte');
  // @ts-expect-error
  if (solution.status === 'optimal') solution.conflict();
  // @ts-expect-error
  if (solution.status === 'infeasible') solution.conflict()[0].name === 'budgte';
}

export function curvatureFromData(): void {
  maximize(norm(x).times(-1));
  maximize(norm(x).times(p));
  maximize(norm(x).dividedBy(-2));
  maximize(dot([-1, -2], square(x)));
  maximize(matmul(S, abs(x)).at(0));
  maximize(quadForm(x, S));
  maximize(power(y, 0.5));
  maximize(norm(x).neg().plus(sqrt(y)).minus(square(y)));
  minimize(p.minus(log(y)));
  minimize(0);
  sqrt(y).ge(norm(x));
}

export function constants(): void {
  norm(p).ge(y);
  y.le(norm([3, 4]));
  y.le(norm(untyped));
  y.eq(sqrt(p.plus(1)));
  maximize(y.plus(maximum(p, 0)));
  x.times(p.times(2).plus(p)).dividedBy(sqrt(p));
  p.times(x);
  dot(untyped, x).plus(untyped).le(untyped);
  matmul(p.times(S), x).le([1, null]);
  x.times(sum(parameter([1, 2])));
  variable(2, { lb: [0, null], ub: p });
  quadForm([1, 2], variable([2, 2]));
  semidefinite([
    [y, 1],
    [1, y],
  ]);
  norm([y, 1, p]).le(concat([y, [1, 2]]));
}

export function loops(): void {
  let cost = dot([1, 2], x);
  for (let i = 0; i < 2; i++) cost = cost.plus(square(x.at(i)));
  minimize(cost);
  let gain = p.times(2);
  for (let i = 0; i < 2; i++) gain = gain.minus(abs(x.at(i)));
  maximize(gain);
  let penalty = norm(x);
  penalty = flag ? penalty.times(2) : y;
  let total = sum([]);
  total = total.plus(penalty);
  let state: Expression = parameter([1, 2]);
  const limits: Constraint[] = [];
  for (let t = 0; t < 3; t++) {
    const next = matmul(S, state).plus(x);
    limits.push(norm(next).le(1));
    state = next;
  }
  minimize(sum([x, y].map(sumSquares)));
  const terms = [norm(x)];
  terms.push(y, p);
  minimize(
    sum(terms)
      .plus(terms.reduce((a, b) => a.plus(b)))
      .plus(total),
    limits,
  );
  minimize(flag ? norm(x) : y);
}

export function helpers<E extends Expression>(e: E, other: Expression, any: Operand): Model[] {
  e.times(2).plus(e).le(other.times(e));
  sum(e).eq(dot(any, x));
  y.plus(e).ge(e.neg());
  return [minimize(sum(e).plus(any)), maximize(e.minus(other).at(0)), model];
}

export function names(byKey: Record<string, Constraint[]>): number[] {
  interface Limits {
    cap: Constraint;
  }
  const limits: Limits = { cap: y.le(1) };
  const optional = maximize(y, { ...limits, ...(flag ? { floor: y.ge(0) } : {}), 7: y.le(7) }).solve();
  if (optional.status === 'optimal')
    return [...optional.dual('cap'), ...optional.dual('floor'), ...optional.dual('7')];
  const open = minimize(y, byKey).solve();
  const keys: string[] = ['a'];
  return open.status === 'optimal' ? open.dual(keys[0]) : [variables(keys)[keys[0]].shape.length];
}

export function narrowing(any: Solution = solution): number {
  const problem = model.toProblem();
  verify(problem, coneprog(problem));
  findConflict(problem);
  coneprogBatch([problem]);
  new Solver(problem).solve();
  writeProblem('model.json', model.toProblem());
  if (any.objective !== null) return any.value(sqrt(quadForm(x, S)));
  if (solution.status === 'infeasible')
    return solution.conflict().filter(({ name }) => name === 'budget' || name === 'x.lb').length;
  if (solution.status === 'unbounded') return -Infinity;
  return solution.status === 'optimal'
    ? solution.objective
    : solution.value(y) + (solution.output.bound ?? 0);
}
