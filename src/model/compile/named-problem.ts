/** A compiled model as a problem whose variables, rows and cones have names. */

import { listOf } from '../../problem/lists.js';
import type { AnyProblem } from '../../problem/types.js';
import type { Compiled } from './compile.js';
import { columnNames } from './names.js';
import { NOBODY } from './rows.js';
import { rangeOf, type Source } from './source.js';

/** With plain lists and no missing fields, so that it survives JSON. */
function plain(value: unknown): unknown {
  if (value instanceof Float64Array || value instanceof Uint32Array) return listOf(value, 0, value.length);
  if (Array.isArray(value)) return typeof value[0] === 'object' ? value.map(plain) : value;
  if (typeof value !== 'object' || value === null) return value;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([name, field]) => [name, plain(field)]));
}

export function namedProblem({ named, entries }: Source, compiled: Compiled): AnyProblem {
  const { program, columns } = compiled;
  const problem = plain(compiled.problem) as AnyProblem;
  problem.variableNames = columnNames(columns).concat(program.added.map((_, k) => `aux${k + 1}`));

  // An entry may have several rows, as abs(e) ≤ 1 does. The later ones get ~2, ~3, …
  const rowCounts = new Uint32Array(entries);
  const nameOf = (owner: number): string => {
    if (owner === NOBODY) return '';
    const { name, start, end } = rangeOf(named, owner);
    const entry = end - start === 1 ? name : `${name}[${owner - start}]`;
    return ++rowCounts[owner] === 1 ? entry : `${entry}~${rowCounts[owner]}`;
  };
  const { ineqlin, eqlin, soc } = program.groups();
  if (problem.A) problem.inequalityNames = [...ineqlin].map(nameOf);
  if (problem.Aeq) problem.equalityNames = [...eqlin].map(nameOf);
  if (problem.socConstraints) problem.socNames = [...soc].map(nameOf);
  if (problem.cones) problem.coneNames = program.conicOwners().map(nameOf);
  return problem;
}
