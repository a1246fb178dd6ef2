/** The leaves of a model: variables and parameters. */

import { ConeprogError } from '../errors.js';
import { type Fields, wrongType } from '../problem/lists.js';
import type { Limits } from '../problem/types.js';
import { describe, listed } from '../wording.js';
import { beside, build, Term, typed } from './expression.js';
import { readData } from './graph/data.js';
import { hasVariables, PARAMETER, type ParameterData, VARIABLE, type VariableData } from './graph/node.js';
import { inWords, mismatch, orderOf, readShape, SCALAR, type Shape, sameShape } from './graph/shape.js';
import { AFFINE, HAS_PARAMETERS, ZERO } from './graph/traits.js';
import type { Data, Parameter, VariableExpression, WithoutVariables } from './types.js';

/** What a variable is, besides its shape. */
export interface VariableOptions {
  /** The lower bound: data or a parameter, for all entries or for each. `null` and `-Infinity` are none. */
  lb?: WithoutVariables | Limits | null;
  /** The upper bound, likewise. */
  ub?: WithoutVariables | Limits | null;
  /** Used in messages, conflicts and files. */
  name?: string;
  /** Default 'continuous'. A binary variable is 0 or 1. */
  type?: 'continuous' | 'integer' | 'binary';
  /** Makes a square matrix whose entries (i, j) and (j, i) are one variable. */
  symmetric?: boolean;
}

const TYPES = ['continuous', 'integer', 'binary'] as const;

let variablesMade = 0;

function readOptions(options: unknown, known: readonly string[], call: string): Fields {
  if (options === undefined || options === null) return {};
  if (typeof options !== 'object' || Array.isArray(options) || options instanceof Term) {
    throw wrongType(`the second argument of ${call}`, options, 'an object of options');
  }
  for (const key in options) {
    if (!known.includes(key)) {
      throw new ConeprogError('UNKNOWN_OPTION', `${call} has no option '${key}'; it takes ${listed(known)}`);
    }
  }
  return options as Fields;
}

function wrongOption(option: string, value: unknown, expected: string): ConeprogError {
  return new ConeprogError(
    'INVALID_OPTION',
    `option ${option} is ${describe(value)}, but it must be ${expected}`,
  );
}

function readName(name: unknown): string | undefined {
  if (name === undefined || name === null) return undefined;
  if (typeof name !== 'string') throw wrongOption('name', name, 'a string');
  return name;
}

function readBound(bound: unknown, shape: Shape, place: string, noLimit: number): Term | undefined {
  if (bound === undefined || bound === null || (Array.isArray(bound) && bound.length === 0)) return undefined;
  const term = beside({ shape }, bound, place, noLimit);
  if (hasVariables(term)) {
    throw new ConeprogError('INVALID_ARGUMENT', `${place} holds variables; write it as a constraint instead`);
  }
  if (term.shape === SCALAR || sameShape(term.shape, shape)) return term;
  throw mismatch(`${place} is ${inWords(term.shape)}, but the variable is ${inWords(shape)}`);
}

function makeVariable(shape: Shape, options: Fields, name: string | undefined): VariableExpression {
  const type = TYPES.find((known) => known === (options.type ?? 'continuous'));
  if (type === undefined) throw wrongOption('type', options.type, "'continuous', 'integer' or 'binary'");
  const symmetric = options.symmetric ?? false;
  if (typeof symmetric !== 'boolean') throw wrongOption('symmetric', symmetric, 'true or false');
  if (symmetric) orderOf(shape, 'a symmetric variable');
  const owner = name === undefined ? '' : `${name}.`;
  const lb = readBound(options.lb, shape, `${owner}lb`, -Infinity);
  const ub = readBound(options.ub, shape, `${owner}ub`, Infinity);
  const data: VariableData = { id: variablesMade++, name, type, symmetric };
  return typed(build(VARIABLE, shape, lb, ub, data));
}

/**
 * A scalar (`[]`, the default), a vector (`n`) or a matrix (`[rows, cols]`) for the solver to choose.
 * It is free unless it has bounds.
 *
 * @example
 * const weights = variable(10, { lb: 0, name: 'weights' });
 */
export function variable(
  shape: number | readonly number[] = [],
  options?: VariableOptions,
): VariableExpression {
  const given = readOptions(options, ['lb', 'ub', 'name', 'type', 'symmetric'], 'variable');
  return makeVariable(readShape(shape, 'variable'), given, readName(given.name));
}

/**
 * One scalar variable for each key, named by it. With the option `name`, they are called `name[key]`.
 *
 * @example
 * const { oats, milk } = variables(['oats', 'milk'], { lb: 0 });
 */
export function variables<const Key extends string | number>(
  keys: Iterable<Key>,
  options?: Omit<VariableOptions, 'symmetric'>,
): Record<Key, VariableExpression> {
  if (typeof keys !== 'object' || keys === null || !(Symbol.iterator in keys)) {
    throw wrongType('the first argument of variables', keys, 'a list of keys');
  }
  const given = readOptions(options, ['lb', 'ub', 'name', 'type'], 'variables');
  const prefix = readName(given.name);
  const made = new Map<string, VariableExpression>();
  for (const key of keys) {
    if (typeof key !== 'string' && typeof key !== 'number') {
      throw wrongType(`key ${made.size} of variables`, key, 'a string or a number');
    }
    const text = String(key);
    if (made.has(text)) throw new ConeprogError('INVALID_ARGUMENT', `variables got the key '${text}' twice`);
    made.set(text, makeVariable(SCALAR, given, prefix === undefined ? text : `${prefix}[${text}]`));
  }
  return Object.fromEntries(made) as Record<Key, VariableExpression>;
}

class ParameterTerm extends Term<ParameterData> {
  set(data: unknown): void {
    const place = `the new value of ${this.data.name ?? 'the parameter'}`;
    const value = readValue(data, place, this.shape.length === 2);
    if (!sameShape(value.shape, this.shape)) {
      throw mismatch(`${place} is ${inWords(value.shape)}, but it must be ${inWords(this.shape)}`);
    }
    this.data.value = value;
  }
}

function readValue(data: unknown, place: string, matrix: boolean): ParameterData['value'] {
  if (!(data instanceof Term)) return readData(data, place, { matrix });
  if (data.operation.kind === 'constant') return data.data;
  throw new ConeprogError('INVALID_ARGUMENT', `${place} is the expression ${data}, but it must be data`);
}

/**
 * Data that may change between solves. A model that holds parameters keeps its `Solver`, and checks its
 * convexity again for their new signs.
 *
 * @example
 * const riskLimit = parameter(0.01);
 * riskLimit.set(0.02);
 */
export function parameter(value: Data, options?: { name?: string }): Parameter {
  const name = readName(readOptions(options, ['name'], 'parameter').name);
  const data = { name, value: readValue(value, `the value of ${name ?? 'the parameter'}`, false) };
  const traits = HAS_PARAMETERS | AFFINE | ZERO;
  return typed(new ParameterTerm(PARAMETER, data.value.shape, undefined, undefined, data, traits));
}
