/** `output.message`: the outcome in the caller's terms, and what to try next. */

import type { Settings } from '../options/settings.js';
import type { Outline } from '../problem/write.js';
import { counted, listed } from '../wording.js';
import type { Output, Status } from './types.js';

const NO_OPTIMUM =
  'The problem may be badly scaled, have no strictly feasible point, or have an optimum that is never ' +
  'attained. Try bounding the variables, rescaling them to similar sizes, or looser tolerances';

export function pointMessage(
  status: Exclude<Status, 'infeasible' | 'unbounded'>,
  output: Output,
  settings: Settings,
): string {
  if (status === 'optimal') return 'Optimal solution found.';
  const [primal, dual, gap] = [output.primalfeasibility, output.dualfeasibility, output.dualitygap].map(
    (error) => error.toExponential(1),
  );
  const best = `The best point seen has primal error ${primal}, dual error ${dual} and gap ${gap}.`;
  const after = `after ${counted(output.iterations, 'iteration')}`;
  const named = settings.linearSolver !== 'auto' && settings.linearSolver !== 'augmented';
  const advice = `${NO_OPTIMUM}${named ? "; linearSolver 'augmented' is the most stable" : ''}.`;
  switch (status) {
    case 'iteration-limit':
      return `Reached maxIterations ${after}. ${best} Try a higher maxIterations. If that does not help: ${advice}`;
    case 'time-limit':
      return `Reached maxTime (${settings.maxTime} s) ${after}. ${best} Try a higher maxTime or looser tolerances.`;
    case 'stopped':
      return `Stopped on request ${after}. ${best}`;
    case 'stalled':
      return `Progress stalled ${after}, short of the tolerances. ${best} ${advice}`;
    case 'unstable':
      return `The steps became numerically unstable ${after}. ${best} ${advice}`;
  }
}

function withName(place: string, variable: number, { names: { variableNames } }: Outline): string {
  return variableNames ? `${place} (${variableNames[variable]})` : place;
}

function coneName(cone: number, { stacks }: Outline): string {
  const stack = stacks.findLast(({ first }) => first <= cone);
  if (stack === undefined) return `socConstraints[${cone}]`;
  const block = cone - stack.first;
  return block < stack.count
    ? `block ${block} of socConstraints[${stack.entry}]`
    : `socConstraints[${stack.entry + 1 + block - stack.count}]`;
}

/** `position` counts the lower bounds, the upper bounds, the inequalities, the equalities and the cones. */
function constraintName(position: number, outline: Outline): string {
  const { variables, inequalities, equalities } = outline;
  const row = position - 2 * variables;
  if (row < 0) {
    const variable = position % variables;
    return withName(`${position < variables ? 'lb' : 'ub'}[${variable}]`, variable, outline);
  }
  if (row < inequalities) return `A[${row}]`;
  if (row < inequalities + equalities) return `Aeq[${row - inequalities}]`;
  return coneName(row - inequalities - equalities, outline);
}

function someOf(names: string[], count: number): string {
  return listed(count > names.length ? [...names, `${count - names.length} more`] : names);
}

/** `culprits` are the first few of the `count` constraints that weigh in the certificate. */
export function infeasibleMessage(outline: Outline, culprits: number[], count: number): string {
  const names = culprits.map((position) => constraintName(position, outline));
  const lead = count === 1 ? 'The constraint that weighs' : 'The constraints that weigh';
  return `The problem is infeasible. ${lead} most in the certificate: ${someOf(names, count)}.`;
}

/** `culprits` are the first few of the `count` variables that move along the ray. */
export function unboundedMessage(outline: Outline, ray: number[], culprits: number[], count: number): string {
  const names = culprits.map(
    (j) => `${withName(`x[${j}]`, j, outline)} to ${ray[j] > 0 ? '+' : '-'}Infinity`,
  );
  return (
    `The problem is unbounded: the objective ${outline.maximize ? 'rises' : 'falls'} without limit ` +
    `along a ray that sends ${someOf(names, count)}. A bound or a constraint may be missing.`
  );
}
