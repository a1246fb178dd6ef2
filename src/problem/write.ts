/** Checks a whole problem and writes it to a packer. */

import { ConeprogError } from '../errors.js';
import { counted, describe, nearest } from '../wording.js';
import { appendCones, type Stack } from './cones.js';
import { type Fields, isNone, readScalar, wrongLength, wrongType } from './lists.js';
import { appendMatrix } from './matrices.js';
import type { Packer } from './packer.js';
import type { Problem } from './types.js';
import { viewVector, writeBounds, writeUpperLimits, writeVector } from './vectors.js';

/** Every field that a problem may have. */
export const PROBLEM_FIELDS: readonly (keyof Problem)[] = [
  'f',
  'socConstraints',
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
  'variableNames',
  'options',
  'solver',
];

const KNOWN_FIELDS: ReadonlySet<string> = new Set(PROBLEM_FIELDS);

/** What is needed to read an answer and to word it in the caller's terms, once the buffers are gone. */
export interface Outline {
  variables: number;
  inequalities: number;
  equalities: number;
  /** Inequalities, equalities and cone rows together. */
  rows: number;
  cones: number;
  stacks: Stack[];
  maximize: boolean;
  quadratic: boolean;
  variableNames: readonly string[] | null;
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
      const advice = `did you mean '${nearest(field, PROBLEM_FIELDS)}'?`;
      throw new ConeprogError('UNKNOWN_FIELD', `a problem has no field '${field}'; ${advice}`);
    }
  }
}

/** Which of a field's two names is in use. */
function nameInUse(problem: Fields, name: string, alias: string, aliased: unknown): string {
  if (isNone(aliased)) return name;
  if (isNone(problem[name])) return alias;
  throw new ConeprogError(
    'INVALID_ARGUMENT',
    `${name} and ${alias} are two names for one field; give only one`,
  );
}

function appendLinear(
  out: Packer,
  problem: Fields,
  matrixName: string,
  vectorName: string,
  write: typeof writeVector,
): number {
  const first = out.rows;
  const rows = appendMatrix(out, problem[matrixName], matrixName);
  const vector = viewVector(problem[vectorName], vectorName);
  if (vector.size !== rows)
    throw wrongLength(vectorName, vector.size, `${matrixName} has ${counted(rows, 'row')}`);
  write(vector, out.rhs, first, vectorName);
  return rows;
}

/** Appends a matrix that is square or none, and says whether there was one. */
export function appendSquare(out: Packer, matrix: unknown, name: string): boolean {
  const rows = appendMatrix(out, matrix, name);
  if (rows > 0 && rows !== out.variables) {
    const message = `${name} has ${counted(rows, 'row')} and ${counted(out.variables, 'column')}, but it must be square`;
    throw new ConeprogError('SIZE_MISMATCH', message);
  }
  return rows > 0;
}

function readSense(sense: unknown): boolean {
  if (sense === 'max') return true;
  if (sense === 'min' || isNone(sense)) return false;
  throw wrongType('sense', sense, "'min' or 'max'");
}

function readNames(names: unknown, variables: number): string[] | null {
  if (isNone(names)) return null;
  if (!Array.isArray(names)) throw wrongType('variableNames', names, 'a list of strings');
  if (names.length !== variables) throw wrongLength('variableNames', names.length, `f has ${variables}`);
  const bad = names.findIndex((name) => typeof name !== 'string');
  if (bad >= 0) throw wrongType(`variableNames[${bad}]`, names[bad], 'a string');
  return names.slice();
}

/** Writes a problem that has passed `checkFields`. Its `options` are not looked at. */
export function writeProblemTo(out: Packer, problem: Fields, memoryLimit: number): Outline {
  const { f, solver } = problem;
  if (f === undefined || f === null) throw wrongType('f', f, 'a vector (of zeros, if there is no objective)');
  if (solver !== 'coneprog' && !isNone(solver)) {
    throw new ConeprogError(
      'INVALID_ARGUMENT',
      `solver is ${describe(solver)}, but only 'coneprog' is known`,
    );
  }
  const objective = viewVector(f, 'f');
  const variables = objective.size;
  const maximize = readSense(problem.sense);
  out.start(variables, 'f', memoryLimit);

  const matrixName = nameInUse(problem, 'A', 'Aineq', problem.Aineq);
  const vectorName = nameInUse(problem, 'b', 'bineq', problem.bineq);
  const inequalities = appendLinear(out, problem, matrixName, vectorName, writeUpperLimits);
  const equalities = appendLinear(out, problem, 'Aeq', 'beq', writeVector);
  const stacks = appendCones(out, problem.socConstraints);
  const rows = out.rows;
  const quadratic = appendSquare(out, problem.H, 'H');

  const at = out.finish(inequalities, equalities, rows, maximize);
  out.floats[0] = readScalar(problem.offset, 'offset');
  writeVector(objective, out.floats, at, 'f');
  writeBounds(problem.lb, variables, -Infinity, out.floats, at + variables, 'lb');
  writeBounds(problem.ub, variables, Infinity, out.floats, at + 2 * variables, 'ub');

  const variableNames = readNames(problem.variableNames, variables);
  const cones = out.coneCount;
  return { variables, inequalities, equalities, rows, cones, stacks, maximize, quadratic, variableNames };
}
