/** Reads the names of a problem's variables, rows and cones. */

import { counted } from '../wording.js';
import { type Fields, isNone, wrongLength, wrongType } from './lists.js';

/** Each list is `null` if it was not given. An empty string is no name. */
export interface Names {
  variableNames: readonly string[] | null;
  inequalityNames: readonly string[] | null;
  equalityNames: readonly string[] | null;
  socNames: readonly string[] | null;
  coneNames: readonly string[] | null;
}

const optional = new WeakSet<readonly unknown[]>();

/**
 * Marks names that a file gave and the caller never asked for. If the caller then adds or drops rows, they are
 * passed over instead of refused.
 */
export function optionalNames(names: string[]): string[] {
  optional.add(names);
  return names;
}

function readList(
  names: unknown,
  field: string,
  count: number,
  owner: string,
  unit: string,
): string[] | null {
  if (isNone(names)) return null;
  if (!Array.isArray(names)) throw wrongType(field, names, 'a list of strings');
  if (names.length !== count) {
    if (optional.has(names)) return null;
    throw wrongLength(field, names.length, `${owner} has ${unit ? counted(count, unit) : count}`);
  }
  const bad = names.findIndex((name) => typeof name !== 'string');
  if (bad >= 0) throw wrongType(`${field}[${bad}]`, names[bad], 'a string');
  return optional.has(names) ? optionalNames(names.slice()) : names.slice();
}

export function readNames(
  problem: Fields,
  variables: number,
  inequalities: number,
  equalities: number,
  cones: number,
  conics: number,
): Names {
  return {
    variableNames: readList(problem.variableNames, 'variableNames', variables, 'f', ''),
    inequalityNames: readList(problem.inequalityNames, 'inequalityNames', inequalities, 'A', 'row'),
    equalityNames: readList(problem.equalityNames, 'equalityNames', equalities, 'Aeq', 'row'),
    socNames: readList(problem.socNames, 'socNames', cones, 'socConstraints', 'cone'),
    coneNames: readList(problem.coneNames, 'coneNames', conics, 'cones', ''),
  };
}
