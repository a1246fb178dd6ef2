/** A private copy of a problem, field by field, so that later changes can be laid over it. */

import { PROBLEM_FIELDS } from './fields.js';
import { type Fields, isNone } from './lists.js';
import { copyCones, copyRows, copyVariableVector } from './pack.js';
import type { Packer } from './packer.js';
import { firstConicRow, type Outline } from './write.js';

/** `changes` laid over a snapshot. A field under MATLAB's other name replaces it too. */
export function withChanges(snapshot: Fields, changes: Fields): Fields {
  const merged = { ...snapshot };
  if ('Aineq' in changes) merged.A = undefined;
  if ('bineq' in changes) merged.b = undefined;
  for (const field of PROBLEM_FIELDS) if (field in changes) merged[field] = changes[field];
  return merged;
}

function copyBody(packer: Packer, first: number, rows: number): Fields {
  return { G: copyRows(packer, first, rows), h: packer.rhs.slice(first, first + rows) };
}

function copyField(packer: Packer, outline: Outline, field: string, value: unknown): unknown {
  const { variables, inequalities, equalities, rows } = outline;
  const linear = inequalities + equalities;
  switch (field) {
    case 'f':
      return copyVariableVector(packer, outline, field);
    case 'lb':
    case 'ub':
      // A number, or none, goes on to fit any number of variables.
      if (typeof value === 'number') return value;
      return isNone(value) ? undefined : copyVariableVector(packer, outline, field);
    case 'A':
      return copyRows(packer, 0, inequalities);
    case 'b':
      return packer.rhs.slice(0, inequalities);
    case 'Aeq':
      return copyRows(packer, inequalities, equalities);
    case 'beq':
      return packer.rhs.slice(inequalities, linear);
    case 'socConstraints': {
      const { coneSizes: sizes, rotated } = copyCones(packer);
      return { ...copyBody(packer, linear, firstConicRow(outline) - linear), sizes, rotated };
    }
    case 'cones':
      return outline.conics.map(({ first, rows, ...shape }) => ({
        ...shape,
        ...copyBody(packer, first, rows),
      }));
    case 'integers':
    case 'x0':
      return outline[field];
    case 'H':
      return outline.quadratic ? copyRows(packer, rows, variables) : undefined;
    case 'offset':
      return packer.floats[0];
    case 'sense':
      return outline.maximize ? 'max' : 'min';
    case 'variableNames':
    case 'inequalityNames':
    case 'equalityNames':
    case 'socNames':
    case 'coneNames':
      return outline.names[field];
    default:
      return undefined;
  }
}

/** The snapshot of `withChanges(snapshot, changes)`, which `packer` has just packed. It keeps no options. */
export function updatedSnapshot(snapshot: Fields, changes: Fields, packer: Packer, outline: Outline): Fields {
  const updated = { ...snapshot };
  for (const given of PROBLEM_FIELDS) {
    if (!(given in changes)) continue;
    const field = given === 'Aineq' ? 'A' : given === 'bineq' ? 'b' : given;
    updated[field] = copyField(packer, outline, field, changes[given]);
  }
  return updated;
}
