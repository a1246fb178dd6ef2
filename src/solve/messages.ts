/** `output.message`: the outcome in the caller's terms, and what to try next. */

import type { Settings } from '../options/settings.js';
import type { Outline } from '../problem/write.js';
import { counted, listed, percent } from '../wording.js';
import { constraintName, variableName } from './places.js';
import type { IntegerOutput, IntegerResult, Output } from './types.js';

type Status = IntegerResult['status'];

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
    default:
      return `The steps became numerically unstable ${after}. ${best} ${advice}`;
  }
}

/** Why a search ended short of a verdict, and what to try next. */
function searchStop(status: Status, settings: Settings): [cause: string, advice: string] {
  const looser = 'or a larger relativeGapTolerance.';
  switch (status) {
    case 'node-limit':
      return ['Reached maxNodes', ` Try a higher maxNodes, ${looser}`];
    case 'time-limit':
      return [`Reached maxTime (${settings.maxTime} s)`, ` Try a higher maxTime, ${looser}`];
    case 'iteration-limit':
      return ['A relaxation reached maxIterations, so the search ended', ' Try a higher maxIterations.'];
    case 'stopped':
      return ['Stopped on request', ''];
    default:
      return [
        'A relaxation could not be decided, so the search ended',
        ' Try bounding the variables, rescaling them to similar sizes, or a smaller big-M.',
      ];
  }
}

/** The message of a search over integers that ends without a certificate. `fval` is its best point's. */
export function searchMessage(
  status: Status,
  fval: number | null,
  output: IntegerOutput,
  settings: Settings,
): string {
  const after = `after ${counted(output.numnodes, 'node')}`;
  if (status === 'optimal') return `Optimal solution found ${after}.`;
  if (status === 'infeasible') {
    return `The problem is infeasible: the search ended ${after}, and no point has whole numbers where they are needed. findConflict tells which constraints rule them out.`;
  }
  const [cause, advice] = searchStop(status, settings);
  const rounded = (value: number): number => Number(value.toPrecision(7));
  const found =
    fval === null
      ? 'No integer point was found'
      : `The best integer point has the objective ${rounded(fval)}`;
  const bound = Number.isFinite(output.bound) ? `; the bound is ${rounded(output.bound)}` : '';
  const gap = Number.isFinite(output.relativegap) ? `, a gap of ${percent(output.relativegap)}` : '';
  return `${cause} ${after}. ${found}${bound}${gap}.${advice}`;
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
  const names = culprits.map((j) => `${variableName(j, outline)} to ${ray[j] > 0 ? '+' : '-'}Infinity`);
  return (
    `The problem is unbounded: the objective ${outline.maximize ? 'rises' : 'falls'} without limit ` +
    `along a ray that sends ${someOf(names, count)}. A bound or a constraint may be missing.`
  );
}

/** What the solver noticed beside the outcome. */
export interface Notes {
  /** The most by which an entry of H's diagonal was moved. */
  raisedDiagonal: number;
  unattained: boolean;
  beyondPrecision: boolean;
}

/** Sentences to follow any message, each with a space before it. */
export function notesMessage(
  { raisedDiagonal, unattained, beyondPrecision }: Notes,
  { maximize, raisedQ }: Outline,
): string {
  let message = '';
  if (raisedDiagonal > 0) {
    const shift = `${raisedDiagonal.toExponential(1)} was ${maximize ? 'subtracted from' : 'added to'}`;
    message += ` H is indefinite, but only by the rounding of its digits, so at most ${shift} its diagonal.`;
  }
  if (raisedQ > 0) {
    const shift = `${raisedQ.toExponential(1)} was added to`;
    message += ` A quadratic form's Q is indefinite, but only by the rounding of its digits, so at most ${shift} its diagonal.`;
  }
  if (unattained) {
    message +=
      ' The optimum seems not to be attained: the objective settles while x keeps growing.' +
      ' Bound the variables, or add a small penalty on their size.';
  }
  if (beyondPrecision) {
    message +=
      ' Double precision cannot decide: the rounding of the data is as large as the differences that matter.' +
      ' Count the variables from a nearer origin, or bring the largest and smallest numbers closer together.';
  }
  return message;
}
