/** Checks a whole problem and writes it to a packer. */

import { ConeprogError } from '../errors.js';
import { counted, describe } from '../wording.js';
import { appendCones, mostRaised, type Stack } from './cones.js';
import { appendConics, CONIC_KINDS, type PackedConic } from './conics.js';
import { readIntegers, readStart } from './integers.js';
import { type Fields, isNone, readScalar, wrongLength, wrongType } from './lists.js';
import { appendMatrix } from './matrices.js';
import { type Names, readNames } from './names.js';
import { Header, type Packer } from './packer.js';
import { viewVector, writeBounds, writeUpperLimits, writeVector } from './vectors.js';

/** What is needed to read an answer and to word it in the caller's terms, once the buffers are gone. */
export interface Outline {
  variables: number;
  inequalities: number;
  equalities: number;
  /** Inequalities, equalities and cone rows together. */
  rows: number;
  /** The number of second-order cones. */
  cones: number;
  stacks: Stack[];
  /** The most that `quadraticconstraint` added to the diagonal of a Q. */
  raisedQ: number;
  /** The entries of the problem's `cones`. */
  conics: readonly PackedConic[];
  integers: Uint32Array | null;
  x0: Float64Array | null;
  maximize: boolean;
  quadratic: boolean;
  names: Names;
}

/** The row after the second-order cones' last. */
export function firstConicRow({ conics, rows }: Outline): number {
  return conics.length > 0 ? conics[0].first : rows;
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

/** Writes what follows the second-order cones in `ints`, and what follows ub, from `at`, in `floats`. */
function writeTail(out: Packer, { conics, integers, x0 }: Outline, at: number): void {
  const { ints, floats } = out;
  ints[Header.conics] = conics.length;
  ints[Header.integers] = integers === null ? 0 : integers.length + 1;
  ints[Header.hasStart] = x0 === null ? 0 : 1;
  let nextInt = out.cursor + out.rows + out.coneCount;
  let nextFloat = at;
  for (const conic of conics) {
    ints[nextInt++] = CONIC_KINDS.indexOf(conic.kind);
    ints[nextInt++] = conic.rows;
    if (conic.kind === 'power') {
      floats.set(conic.alphas, nextFloat);
      nextFloat += conic.alphas.length;
    }
  }
  if (integers !== null) ints.set(integers, nextInt);
  if (x0 !== null) floats.set(x0, nextFloat);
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
  const { socConstraints } = problem;
  const stacks = appendCones(out, socConstraints);
  const raisedQ = mostRaised(socConstraints);
  const conics = appendConics(out, problem.cones);
  const rows = out.rows;
  const quadratic = appendSquare(out, problem.H, 'H');
  const integers = readIntegers(problem.integers, variables);
  const x0 = readStart(problem.x0, integers, variables);

  let tail = integers === null ? 0 : variables;
  for (const conic of conics) tail += 2 + (conic.kind === 'power' ? conic.alphas.length : 0);
  const at = out.finish(inequalities, equalities, rows, maximize, tail);
  out.floats[0] = readScalar(problem.offset, 'offset');
  writeVector(objective, out.floats, at, 'f');
  writeBounds(problem.lb, variables, -Infinity, out.floats, at + variables, 'lb');
  writeBounds(problem.ub, variables, Infinity, out.floats, at + 2 * variables, 'ub');

  const cones = out.coneCount;
  const names = readNames(problem, variables, inequalities, equalities, cones, conics.length);
  const outline = {
    variables,
    inequalities,
    equalities,
    rows,
    cones,
    stacks,
    raisedQ,
    conics,
    integers,
    x0,
    maximize,
    quadratic,
    names,
  };
  writeTail(out, outline, at + 3 * variables);
  return outline;
}
