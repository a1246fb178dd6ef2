/**
 * Restores what JSON loses. `null` becomes an infinite limit again, and a typed array, which JSON.stringify
 * writes as an object, a list. MATLAB's jsonencode also drops every dimension of length 1: it writes a vector
 * of one entry as a number, and a matrix of one row or one column as a flat list.
 */

import { ConeprogError } from '../../errors.js';
import { fromForeign, vectorFromForeign } from '../../problem/foreign.js';
import { asList, type Fields } from '../../problem/lists.js';
import { didYouMean } from '../../wording.js';
import { MOST_DIMENSIONS, MOST_JSON_OBJECTS } from '../limits.js';
import type { Size } from '../reading.js';
import { CONE, isFields, type Kind, PROBLEM, type Schema, SIZED_MATRIX, SPARSE_VECTOR } from './schema.js';

function toList(value: unknown): unknown {
  if (isFields(value)) return 'length' in value ? value : (asList(value) ?? value);
  return Array.isArray(value) || value === null ? value : [value];
}

function checkCount(count: unknown, place: string, what: string, most = MOST_DIMENSIONS): void {
  if (typeof count === 'number' && count > most) {
    const cause = `${place} brings the problem to ${count} ${what}, which passes the limit of ${most}`;
    throw new ConeprogError('FILE_TOO_LARGE', cause);
  }
}

/** The API takes any object with a `length` for a list, but in a file that is a size without the data. */
function checkNoLength(value: unknown, place: string): void {
  if (isFields(value) && 'length' in value) {
    throw new ConeprogError('UNKNOWN_FIELD', `${place}.length is not a field; write a list as [1, 2]`);
  }
}

class Restorer {
  #variables = 0;
  #declaredRows = 0;
  /** The rows of flat columns, each of which becomes a list. */
  #listedRows = 0;

  problem(problem: Fields): Size {
    const f = this.#vector(problem.f ?? null, 'f');
    const variables = isFields(f) ? f.size : (f as unknown[] | null)?.length;
    checkCount(variables, 'f', 'variables');
    this.#variables = Number(typeof variables === 'number' && variables);
    this.#fields(problem, PROBLEM, '');

    if (problem.lb === null) problem.lb = -Infinity;
    if (problem.ub === null) problem.ub = Infinity;
    const A = problem.Aineq ?? problem.A;
    for (const name of ['b', 'bineq']) {
      const alone = problem[name === 'b' ? 'bineq' : 'b'] === undefined;
      if (problem[name] === null && alone && Array.isArray(A) && A.length === 1) problem[name] = [Infinity];
    }
    return { variables: this.#variables, rows: this.#declaredRows, entries: 0 };
  }

  #fields(object: Fields, schema: Schema, prefix: string): Fields {
    for (const key in object) {
      if (Object.hasOwn(schema, key)) object[key] = this.#field(object[key], schema[key], prefix + key);
    }
    return object;
  }

  /** The API lets a sparse vector or a matrix have further fields, but in a file one may change its meaning. */
  #onlyFields(object: Fields, schema: Schema, place: string): Fields {
    const stray = Object.keys(object).find((key) => !Object.hasOwn(schema, key));
    if (stray === undefined) return this.#fields(object, schema, `${place}.`);
    const advice = didYouMean(stray, Object.keys(schema));
    throw new ConeprogError('UNKNOWN_FIELD', `${place}.${stray} is not a field${advice}`);
  }

  #field(value: unknown, kind: Kind, place: string): unknown {
    checkNoLength(value, place);
    switch (kind) {
      case 'vector':
        return this.#vector(value, place);
      case 'lower':
      case 'upper':
        return this.#limits(value, kind === 'lower' ? -Infinity : Infinity, place);
      case 'matrix':
        return this.#matrix(value, place);
      case 'list':
        return toList(value);
      case 'numbers':
        return typeof value === 'number' ? value : toList(value);
      case 'cones':
        return this.#cones(value, place);
      default:
        return value;
    }
  }

  #vector(given: unknown, place: string): unknown {
    const value = (isFields(given) && vectorFromForeign(given)) || given;
    if (isFields(value) && 'indices' in value) return this.#onlyFields(value, SPARSE_VECTOR, place);
    return typeof value === 'string' ? value : toList(value);
  }

  #limits(value: unknown, infinity: number, place: string): unknown {
    if (typeof value === 'number' && (place === 'lb' || place === 'ub')) return value;
    const vector = this.#vector(value, place);
    const list = isFields(vector) ? vector.values : vector;
    if (Array.isArray(list)) for (let i = 0; i < list.length; i++) list[i] ??= infinity;
    return vector;
  }

  #matrix(given: unknown, place: string): unknown {
    const value = (isFields(given) && fromForeign(given)) || given;
    if (typeof value === 'number') return [[value]];
    if (isFields(value)) {
      if (typeof value.rows === 'number' && place !== 'H') this.#declaredRows += Math.max(0, value.rows);
      checkCount(place === 'H' ? value.rows : this.#declaredRows, place, 'rows');
      return 'cols' in value ? this.#onlyFields(value, SIZED_MATRIX, place) : value;
    }
    if (!Array.isArray(value)) return value;
    if (value.some((entry) => typeof entry === 'number')) {
      if (this.#variables !== 1) return [value];
      this.#listedRows += value.length;
      checkCount(this.#listedRows, place, 'lists', MOST_JSON_OBJECTS);
      return value.map((entry) => [entry]);
    }
    return value.map((row, i) => (isFields(row) ? this.#field(row, 'list', `${place}[${i}]`) : row));
  }

  #cones(value: unknown, place: string): unknown {
    if (isFields(value)) return this.#fields(value, CONE, `${place}.`);
    if (!Array.isArray(value)) return value;
    return value.map((cone, i) => (isFields(cone) ? this.#fields(cone, CONE, `${place}[${i}].`) : cone));
  }
}

/**
 * Gives each field, in place, the shape that the API takes. What has no such shape is left for it to refuse.
 * Returns the size that the problem declares.
 */
export function restoreShapes(problem: Fields): Size {
  return new Restorer().problem(problem);
}
