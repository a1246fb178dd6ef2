/** Reads a problem in JSON: our own format, or any plain problem, such as MATLAB's `jsonencode(problem)`. */

import { ConeprogError } from '../../errors.js';
import { type Fields, isCount, wrongType } from '../../problem/lists.js';
import { packProblem } from '../../problem/pack.js';
import type { AnyProblem, Problem } from '../../problem/types.js';
import { describe } from '../../wording.js';
import { fault } from '../faults.js';
import type { Reading } from '../reading.js';
import type { Source } from '../source.js';
import { lineOf, parseJson } from './parse.js';
import { FORMAT, isFields, VERSION } from './schema.js';
import { restoreShapes } from './shapes.js';

function checkMark(format: unknown, version: unknown): void {
  if (format !== undefined && format !== FORMAT) {
    throw new ConeprogError(
      'FILE_UNSUPPORTED',
      `format is ${describe(format)}, but only '${FORMAT}' is known`,
    );
  }
  if (version === undefined || version === 1 || version === VERSION) return;
  if (!isCount(version)) throw wrongType('version', version, `a whole number, such as ${VERSION}`);
  const advice = version > VERSION ? '; a newer coneprog wrote the file, so upgrade' : '';
  const message = `version is ${describe(version)}, but this release reads versions 1 to ${VERSION}${advice}`;
  throw new ConeprogError('FILE_UNSUPPORTED', message);
}

/** The path to the value that a message is about. Most start with it: "socConstraints[2].d has …". */
function pathIn(message: string): string[] {
  const option = /^(?:unknown option '([^']*)'|option (\w+))/.exec(message);
  if (option) return ['options', option[1] ?? option[2]];
  const field = /has no field '([^']*)'/.exec(message);
  return field ? [field[1]] : message.split(' ', 1)[0].split(/[.[\]]+/);
}

function toProblem({ format, version, ...fields }: Fields, reading: Reading): AnyProblem {
  checkMark(format, version);
  const tooLarge = reading.sizeError(restoreShapes(fields));
  if (tooLarge) throw tooLarge;
  const problem = fields as unknown as AnyProblem;
  packProblem(problem);
  return problem;
}

function checked(source: Source, fields: Fields, reading: Reading): AnyProblem {
  try {
    return toProblem(fields, reading);
  } catch (error) {
    if (!(error instanceof ConeprogError)) throw error;
    throw fault(source.name, lineOf(source, pathIn(error.message)), error.message, error.code);
  }
}

/** Reads a JSON file, and checks its problem as a solve would. */
export function readJson(source: Source, reading: Reading): Problem {
  const value = parseJson(source, reading);
  if (!isFields(value)) {
    throw fault(
      source.name,
      0,
      `the file holds ${describe(value)}, but a problem is an object with fields such as f`,
    );
  }
  const { integers, x0, ...problem } = checked(source, value, reading);
  if (integers?.length && reading.refusesIntegers) reading.allowIntegers(lineOf(source, ['integers']));
  return reading.withIntegers(problem, integers ?? [], x0);
}
