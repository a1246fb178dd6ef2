/** Writes a problem as JSON, each field in the form in which it was given. */

import { fromForeign, vectorFromForeign } from '../../problem/foreign.js';
import { asList, type Fields, isNone, type List } from '../../problem/lists.js';
import type { PackedProblem } from '../../problem/pack.js';
import type { AnyProblem } from '../../problem/types.js';
import { fault } from '../faults.js';
import { MOST_JSON_OBJECTS, MOST_JSON_VALUES } from '../limits.js';
import { formatNumber } from '../numbers.js';
import { formatOptions } from '../options.js';
import { Text } from '../text.js';
import {
  CONE,
  FORMAT,
  type Kind,
  NEWER_FIELDS,
  NEWER_OPTIONS,
  PROBLEM,
  type Schema,
  SIZED_MATRIX,
  SPARSE_VECTOR,
  VERSION,
} from './schema.js';

/** More than the mark and the options hold. */
const HEADER_VALUES = 32;

function formatScalar(value: unknown): string {
  return Number.isFinite(value) ? formatNumber(value as number) : (JSON.stringify(value) ?? 'null');
}

function isWritten(problem: AnyProblem, packed: PackedProblem, key: keyof AnyProblem): boolean {
  const value = problem[key];
  if (value === undefined || value === null || key === 'options') return false;
  // Names that a file gave are left out once the rows no longer match them.
  if (key === 'inequalityNames' || key === 'equalityNames') return packed[key] !== null;
  if (key === 'integers' && !isNone(problem.x0)) return true;
  return !NEWER_FIELDS.includes(key) || (value as Fields).length !== 0;
}

class JsonWriter {
  readonly text: Text;
  values = HEADER_VALUES;
  objects = HEADER_VALUES;

  constructor(name: string) {
    this.text = new Text(name);
  }

  problem(problem: AnyProblem, packed: PackedProblem): void {
    const options = formatOptions(problem.options);
    const fields = Object.entries(PROBLEM).filter(([key]) =>
      isWritten(problem, packed, key as keyof AnyProblem),
    );
    const newer = fields.some(([key]) => NEWER_FIELDS.includes(key)) || NEWER_OPTIONS.test(options ?? '');
    this.text.add(`{\n  "format": "${FORMAT}",\n  "version": ${newer ? VERSION : 1}`);
    for (const [key, kind] of fields) {
      this.text.add(`,\n  "${key}": `);
      this.#value(problem[key as keyof AnyProblem], kind, '\n  ');
    }
    if (options !== undefined) this.text.add(`,\n  "options": ${options}`);
    this.text.add('\n}\n');
  }

  /** With an `indent`, rows and cones each get a line of their own. */
  #value(value: unknown, kind: Kind, indent = ''): void {
    this.values++;
    if (typeof value !== 'object' || value === null) {
      if (typeof value === 'string') this.objects++;
      this.text.add(formatScalar(value));
      return;
    }
    this.objects++;
    const fields = value as Fields;
    if (kind === 'cones') {
      const list = 'length' in fields ? asList(value) : undefined;
      if (list) this.#list(list, 'cones', indent);
      else this.#object(fields, CONE);
    } else if (kind === 'matrix') {
      const plain = (fields.cols === undefined && fromForeign(fields)) || value;
      if ((plain as Fields).cols !== undefined) this.#object(plain as Fields, SIZED_MATRIX);
      else this.#list(asList(plain) ?? [], 'list', indent);
    } else {
      const plain = (kind !== 'list' && fields.indices === undefined && vectorFromForeign(fields)) || value;
      if ((plain as Fields).indices !== undefined) this.#object(plain as Fields, SPARSE_VECTOR);
      else this.#list(asList(plain) ?? [], 'other', '');
    }
  }

  #list(list: List, kind: Kind, indent: string): void {
    const before = indent && list.length > 1 ? `${indent}  ` : '';
    this.text.add('[');
    for (let i = 0; i < list.length; i++) {
      this.text.add(i === 0 ? before : `,${before}`);
      this.#value(list[i], kind);
    }
    this.text.add(before ? `${indent}]` : ']');
  }

  #object(object: Fields, schema: Schema): void {
    let separator = '';
    this.text.add('{');
    for (const key in schema) {
      if (object[key] === undefined) continue;
      this.text.add(`${separator}"${key}": `);
      this.#value(object[key], schema[key]);
      separator = ', ';
    }
    this.text.add('}');
  }
}

/** The JSON of a checked problem. `name` is the file's, for messages. */
export function writeJson(problem: AnyProblem, packed: PackedProblem, name: string): Buffer {
  const writer = new JsonWriter(name);
  writer.problem(problem, packed);
  if (writer.values > MOST_JSON_VALUES || writer.objects > MOST_JSON_OBJECTS) {
    const limits = `${MOST_JSON_VALUES} values or ${MOST_JSON_OBJECTS} lists, objects and strings`;
    throw fault(
      name,
      0,
      `the problem passes the limit of ${limits}; use sparse forms and stackedcones`,
      'FILE_TOO_LARGE',
    );
  }
  return writer.text.bytes();
}
