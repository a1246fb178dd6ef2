/** The fields of a problem, and advice on those that it does not have. */

import { ConeprogError } from '../errors.js';
import { OPTIONS } from '../options/table.js';
import { didYouMean } from '../wording.js';
import { type Fields, wrongType } from './lists.js';
import type { IntegerProblem } from './types.js';

/** Every field that a problem may have. */
export const PROBLEM_FIELDS: readonly (keyof IntegerProblem)[] = [
  'f',
  'socConstraints',
  'cones',
  'A',
  'b',
  'Aineq',
  'bineq',
  'Aeq',
  'beq',
  'lb',
  'ub',
  'H',
  'offset',
  'sense',
  'integers',
  'x0',
  'variableNames',
  'inequalityNames',
  'equalityNames',
  'socNames',
  'coneNames',
  'options',
  'solver',
];

const KNOWN_FIELDS: ReadonlySet<string> = new Set(PROBLEM_FIELDS);

/** What other solvers call our fields, and what to write instead. */
const ADVICE: readonly [names: RegExp, advice: string][] = [
  [/^(int|ints|integer|intcon|integrality)$/i, "list the integer variables' indices, from 0, in 'integers'"],
  [/^(binary|binaries|bool|booleans?)$/i, "list the variables' indices in 'integers', with lb 0 and ub 1"],
  [/^(max|maximi[sz]e|min|minimi[sz]e|direction|opType)$/i, "write sense: 'max' or sense: 'min'"],
  [
    /^(row|constraint)_?names$/i,
    "name the rows of A in 'inequalityNames' and those of Aeq in 'equalityNames'",
  ],
  [/^((col|column|var)_?)?names$/i, "name the variables in 'variableNames'"],
  [
    /^(P|Q|[Hh]essian)$/,
    "the objective's ½x'Hx is 'H', and a quadratic constraint comes from quadraticconstraint",
  ],
  [/^(c|q|costs?|obj|objective)$/, "the linear objective is 'f'"],
  [/^(G|h|A_ub|b_ub)$/, "the inequalities Ax ≤ b are 'A' and 'b', and a cone's G and h go to its builder"],
  [/^(l|u|lower|upper|bounds)$/i, "the variables' bounds are 'lb' and 'ub'"],
];

function advise(field: string): string {
  const advice = ADVICE.find(([names]) => names.test(field));
  if (advice) return `; ${advice[1]}`;
  const guess = didYouMean(field, PROBLEM_FIELDS);
  const isOption = OPTIONS.some(({ name }) => name.toLowerCase() === field.toLowerCase());
  return isOption ? "; it is an option, and belongs in 'options' or in the call's second argument" : guess;
}

/** Refuses anything but an object whose fields are all a problem's, since ignoring one would drop a constraint. */
export function checkFields(problem: unknown, name: string): asserts problem is Fields {
  if (typeof problem !== 'object' || problem === null || Array.isArray(problem)) {
    throw wrongType(name, problem, 'an object with fields such as f, A and b');
  }
  if (problem instanceof Promise)
    throw new ConeprogError('INVALID_ARGUMENT', `${name} is a promise; await it first`);
  for (const field in problem) {
    if (!KNOWN_FIELDS.has(field)) {
      throw new ConeprogError('UNKNOWN_FIELD', `a problem has no field '${field}'${advise(field)}`);
    }
  }
}
