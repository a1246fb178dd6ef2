/** How messages refer to a variable or a constraint: by its place in the caller's problem, and its name. */

import { coneCount } from '../problem/conics.js';
import type { Outline } from '../problem/write.js';

function named(place: string, names: readonly string[] | null, index: number): string {
  return names?.[index] ? `${place} (${names[index]})` : place;
}

function socPlace(cone: number, { stacks }: Outline): string {
  const stack = stacks.findLast(({ first }) => first <= cone);
  if (stack === undefined) return `socConstraints[${cone}]`;
  const block = cone - stack.first;
  return block < stack.count
    ? `block ${block} of socConstraints[${stack.entry}]`
    : `socConstraints[${stack.entry + 1 + block - stack.count}]`;
}

/** `cone` counts the single cones of all the entries of `cones`. */
function conicName(cone: number, { conics, names }: Outline): string {
  let entry = 0;
  let block = cone;
  while (block >= coneCount(conics[entry])) block -= coneCount(conics[entry++]);
  const place = coneCount(conics[entry]) > 1 ? `block ${block} of cones[${entry}]` : `cones[${entry}]`;
  return named(place, names.coneNames, entry);
}

export function variableName(variable: number, { names }: Outline): string {
  return named(`x[${variable}]`, names.variableNames, variable);
}

/** `position` counts the lower bounds, the upper bounds, the inequalities, the equalities and the cones. */
export function constraintName(position: number, outline: Outline): string {
  const { variables, inequalities, equalities, cones, names } = outline;
  const row = position - 2 * variables;
  if (row < 0) {
    const variable = position % variables;
    return named(`${position < variables ? 'lb' : 'ub'}[${variable}]`, names.variableNames, variable);
  }
  if (row < inequalities) return named(`A[${row}]`, names.inequalityNames, row);
  const equality = row - inequalities;
  if (equality < equalities) return named(`Aeq[${equality}]`, names.equalityNames, equality);
  const cone = equality - equalities;
  return cone < cones
    ? named(socPlace(cone, outline), names.socNames, cone)
    : conicName(cone - cones, outline);
}
