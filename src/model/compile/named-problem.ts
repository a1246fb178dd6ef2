/** A compiled model as a problem whose variables, rows and cones have names. */

import type { AnyProblem, TripletMatrix } from '../../problem/types.js';
import type { Compiled } from './compile.js';
import { columnNames } from './names.js';
import { NOBODY } from './rows.js';
import { rangeOf, type Source } from './source.js';

export function namedProblem({ named, entries }: Source, compiled: Compiled): AnyProblem {
  const { program, columns } = compiled;
  const fields = Object.entries(compiled.problem).filter(([, value]) => value !== undefined);
  const problem = Object.fromEntries(fields) as AnyProblem;
  if (problem.H) {
    // Plain lists survive JSON.
    const H = problem.H as TripletMatrix;
    for (const part of ['rowIndices', 'colIndices', 'values'] as const) H[part] = Array.from(H[part]);
  }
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
