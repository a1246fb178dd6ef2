import { coneprog, type IntegerOptions } from 'coneprog';
import { expect, test } from 'vitest';
import {
  disguised,
  enumerated,
  mixed,
  objective,
  pure,
  type Small,
  times,
  toProblem,
  violation,
} from './problems.js';

const EXACT = { relativeGapTolerance: 0, threads: 1 };

/** What is wrong with the search's answer, if anything. It is judged in the plain problem's units. */
function fault(small: Small, options: IntegerOptions, disguise?: number): string | undefined {
  const { problem, money, plain } =
    disguise === undefined
      ? { problem: toProblem(small), money: 1, plain: (x: number[]) => x }
      : disguised(small, disguise);
  const least = enumerated(small);
  const { status, x, output } = coneprog(problem, options);
  const tolerance = Number.isFinite(least) ? 1e-5 * (1 + Math.abs(least)) : 0;
  if (output.bound / money > least + tolerance) return `the bound ${output.bound / money} is above ${least}`;
  if (x && !x.slice(0, small.integers).every(Number.isInteger)) return `${x} is not whole`;
  if (x && violation(small, plain(x)) > 1e-4) return `${plain(x)} is not feasible`;
  if (status === 'node-limit') return undefined;
  if (status !== (least === Infinity ? 'infeasible' : 'optimal'))
    return `${status}, but the least is ${least}`;
  if (x && objective(small, plain(x)) > least + tolerance)
    return `${objective(small, plain(x))} for ${least}`;
  if (x && output.bound / money < least - tolerance)
    return `the bound ${output.bound / money} is below ${least}`;
  return undefined;
}

function expectNoFaults(count: number, check: (seed: number) => string | undefined) {
  const found = times(count, (i) => [i, check(i)]);
  expect(found.filter(([, text]) => text !== undefined).map((pair) => pair.join(': '))).toEqual([]);
}

test('problems in whole numbers alone agree with enumeration', () => {
  expectNoFaults(2000, (seed) => fault(pure(seed), EXACT));
});

test('problems with switches, amounts and risks agree with enumeration', () => {
  expectNoFaults(500, (seed) => fault(mixed(seed), EXACT));
});

test('the answer depends on neither the units nor the origin', () => {
  expectNoFaults(800, (seed) => fault((seed % 3 ? pure : mixed)(5000 + seed), EXACT, seed));
});

test('a variable that propagation pins at rounding noise does not set the units', () => {
  expect(fault(mixed(20701), EXACT, 20701)).toBeUndefined();
});

test('a search that is cut short has a feasible point and a valid bound', () => {
  expectNoFaults(200, (seed) =>
    fault((seed % 3 ? pure : mixed)(9000 + seed), { ...EXACT, maxNodes: seed % 3 }),
  );
});
