/** Turns the buffer that `answer.rs` writes into a result. */

import { LINEAR_SOLVERS } from '../options/table.js';
import { listOf } from '../problem/lists.js';
import { HEADER_LENGTH } from '../problem/packer.js';
import type { Outline } from '../problem/write.js';
import { print } from './display.js';
import {
  infeasibleMessage,
  type Notes,
  notesMessage,
  pointMessage,
  searchMessage,
  unboundedMessage,
} from './messages.js';
import type { Request } from './request.js';
import type { IntegerOutput, IntegerResult, Multipliers, Output, Result } from './types.js';

/** The positions in an answer's header. */
export const Answer = {
  status: 0,
  iterations: 1,
  linearSolver: 2,
  objective: 3,
  primalError: 4,
  dualError: 5,
  gap: 6,
  time: 7,
  profile: 8,
  culpritCount: 14,
  culprits: 15,
  /** 0 if a search has neither a point nor a certificate. */
  hasBody: 20,
  nodes: 21,
  bound: 22,
  relativeGap: 23,
  raisedDiagonal: 24,
  unattained: 25,
  beyondPrecision: 26,
} as const;

const NAMED_CULPRITS = 5;

export const STATUSES = [
  'optimal',
  'infeasible',
  'unbounded',
  'iteration-limit',
  'time-limit',
  'stopped',
  'stalled',
  'unstable',
  'node-limit',
] as const;
const EXIT_FLAGS = [1, -2, -3, 0, 0, -1, -7, -10, 0] as const;

export function answerLength({ variables, rows, cones }: Outline): number {
  return HEADER_LENGTH + 3 * variables + rows + cones;
}

function readMultipliers(answer: Float64Array, outline: Outline): Multipliers {
  const { variables, inequalities, equalities, rows, cones, conics } = outline;
  const firstRow = HEADER_LENGTH + 3 * variables;
  const soc = new Array<number>(cones);
  const socDual = new Array<number[]>(cones);
  for (let i = 0, at = firstRow + inequalities + equalities; i < cones; i++) {
    const size = answer[firstRow + rows + i] | 0;
    soc[i] = answer[at];
    socDual[i] = listOf(answer, at, size);
    at += size;
  }
  const multipliers: Multipliers = {
    lower: listOf(answer, HEADER_LENGTH + variables, variables),
    upper: listOf(answer, HEADER_LENGTH + 2 * variables, variables),
    ineqlin: listOf(answer, firstRow, inequalities),
    eqlin: listOf(answer, firstRow + inequalities, equalities),
    soc,
    socDual,
  };
  if (conics.length > 0)
    multipliers.cones = conics.map((cone) => listOf(answer, firstRow + cone.first, cone.rows));
  return multipliers;
}

function readOutput(answer: Float64Array, outline: Outline): Output | IntegerOutput {
  const output: Output = {
    iterations: answer[Answer.iterations],
    primalfeasibility: answer[Answer.primalError],
    dualfeasibility: answer[Answer.dualError],
    dualitygap: answer[Answer.gap],
    algorithm: 'interior-point',
    linearsolver: LINEAR_SOLVERS[answer[Answer.linearSolver]] as Output['linearsolver'],
    message: '',
    time: answer[Answer.time],
  };
  if (outline.integers === null) return output;
  return {
    ...output,
    numnodes: answer[Answer.nodes],
    bound: answer[Answer.bound],
    relativegap: answer[Answer.relativeGap],
  };
}

function readNotes(answer: Float64Array): Notes {
  return {
    raisedDiagonal: answer[Answer.raisedDiagonal],
    unattained: answer[Answer.unattained] === 1,
    beyondPrecision: answer[Answer.beyondPrecision] === 1,
  };
}

function readResult(answer: Float64Array, { outline, settings }: Request): Result | IntegerResult {
  const status = STATUSES[answer[Answer.status]];
  const exitflag = EXIT_FLAGS[answer[Answer.status]];
  const output = readOutput(answer, outline);
  if (answer[Answer.hasBody] === 0) {
    output.message = searchMessage(status, null, output as IntegerOutput, settings);
    return {
      exitflag,
      status,
      x: null,
      fval: null,
      lambda: null,
      certificate: null,
      output,
    } as IntegerResult;
  }
  if (status !== 'infeasible' && status !== 'unbounded') {
    const fval = answer[Answer.objective];
    output.message =
      'numnodes' in output
        ? searchMessage(status, fval, output, settings)
        : pointMessage(status, output, settings);
    const x = listOf(answer, HEADER_LENGTH, outline.variables);
    return {
      exitflag,
      status,
      x,
      fval,
      lambda: readMultipliers(answer, outline),
      certificate: null,
      output,
    } as Result;
  }
  const count = answer[Answer.culpritCount];
  const culprits = listOf(answer, Answer.culprits, Math.min(count, NAMED_CULPRITS));
  if (status === 'infeasible') {
    output.message = infeasibleMessage(outline, culprits, count);
    const certificate = readMultipliers(answer, outline);
    return { exitflag: -2, status, x: null, fval: null, lambda: null, certificate, output };
  }
  const ray = listOf(answer, HEADER_LENGTH, outline.variables);
  output.message = unboundedMessage(outline, ray, culprits, count);
  return { exitflag: -3, status, x: null, fval: null, lambda: null, certificate: { ray }, output };
}

/** The result, whose message is printed if `display` asks. `index` is the position in a batch. */
export function unpackAnswer(answer: Float64Array, request: Request, index?: number): Result | IntegerResult {
  const result = readResult(answer, request);
  result.output.message += notesMessage(readNotes(answer), request.outline);
  const { display } = request.settings;
  if (display === 'iter' || display === 'final') print(result.output.message, index);
  return result;
}
