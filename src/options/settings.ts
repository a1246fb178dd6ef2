/** Checks options and merges them over the defaults. */

import { ConeprogError } from '../errors.js';
import { closest, describe, listed } from '../wording.js';
import { defaultMemoryLimit } from './memory.js';
import { OPTIONS, type OptionSpec } from './table.js';
import type { AllOptions } from './types.js';

type WithoutDefault = 'onIteration' | 'onProgress' | 'signal';

/** Every option with its value. `threads` is 0 when the problem's size decides. */
export type Settings = Required<Omit<AllOptions, WithoutDefault>> & Pick<AllOptions, WithoutDefault>;

const SPECS = new Map<string, OptionSpec>(
  OPTIONS.flatMap((spec) => [
    [spec.name, spec],
    [spec.name[0].toUpperCase() + spec.name.slice(1), spec],
  ]),
);

/** Names from older MATLAB releases and from other solvers, which are too far from ours for a guess by spelling. */
const OTHER_NAMES = new Map([
  ['tolcon', 'constraintTolerance'],
  ['feastol', 'constraintTolerance'],
  ['tolfun', 'optimalityTolerance'],
  ['tol', 'optimalityTolerance'],
  ['tolerance', 'optimalityTolerance'],
  ['maxiters', 'maxIterations'],
  ['timelimit', 'maxTime'],
  ['timeout', 'maxTime'],
  ['nodelimit', 'maxNodes'],
  ['gap', 'relativeGapTolerance'],
  ['mipgap', 'relativeGapTolerance'],
  ['miprelgap', 'relativeGapTolerance'],
  ['mipabsgap', 'absoluteGapTolerance'],
  ['verbose', 'display'],
  ['callback', 'onIteration'],
  ['outputfcn', 'onIteration'],
]);

let defaults: Settings | undefined;

export function defaultSettings(): Settings {
  defaults ??= {
    constraintTolerance: 1e-6,
    optimalityTolerance: 1e-6,
    maxIterations: 200,
    maxTime: Infinity,
    linearSolver: 'auto',
    display: 'off',
    threads: 0,
    memoryLimit: defaultMemoryLimit(),
    warmStart: false,
    polish: true,
    presolve: true,
    relativeGapTolerance: 1e-4,
    absoluteGapTolerance: 0,
    maxNodes: Infinity,
    onIteration: undefined,
    onProgress: undefined,
    signal: undefined,
  };
  return defaults;
}

function isUnset(value: unknown): boolean {
  return value === undefined || value === null || (Array.isArray(value) && value.length === 0);
}

function unknownOption(name: string): ConeprogError {
  const names = OPTIONS.map((spec) => spec.name);
  const guess = OTHER_NAMES.get(name.toLowerCase().replaceAll('_', '')) ?? closest(name, names);
  if (guess === undefined) {
    return new ConeprogError('UNKNOWN_OPTION', `unknown option '${name}'; the options are ${listed(names)}`);
  }
  const spelling = /^[A-Z]/.test(name) ? guess[0].toUpperCase() + guess.slice(1) : guess;
  return new ConeprogError('UNKNOWN_OPTION', `unknown option '${name}'; did you mean '${spelling}'?`);
}

/** Checks one option, and stores it under its own name unless it is unset. */
export function setOption(target: AllOptions, name: string, value: unknown): void {
  const spec = SPECS.get(name);
  if (spec === undefined) throw unknownOption(name);
  if (isUnset(value)) return;
  if (!spec.accepts(value)) {
    const message = `option ${name} is ${describe(value)}, but it must be ${spec.expected}`;
    throw new ConeprogError('INVALID_OPTION', message);
  }
  (target as Record<string, unknown>)[spec.name] = value;
}

/** Checks an options object and copies what it sets to `target`. */
export function setOptions<Target extends AllOptions>(target: Target, options: unknown): Target {
  if (isUnset(options)) return target;
  if (typeof options !== 'object' || Symbol.iterator in (options as object)) {
    throw new ConeprogError(
      'INVALID_OPTION',
      `options is ${describe(options)}, but it must be a plain object`,
    );
  }
  const given = options as Record<string, unknown>;
  for (const name in given) setOption(target, name, given[name]);
  return target;
}

/** `base` with `options` laid over it. `base` is never changed, and may be what is returned. */
export function withOptions(base: Settings, options: unknown): Settings {
  return options === undefined || options === null ? base : setOptions({ ...base }, options);
}
