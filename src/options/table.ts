/** The one list of options: checks, suggestions and the command's flags all derive from it. */

import type { AllOptions, Display, LinearSolver } from './types.js';

/** In the order of the native solver's own list. */
export const LINEAR_SOLVERS: readonly LinearSolver[] = [
  'auto',
  'augmented',
  'normal',
  'normal-dense',
  'schur',
  'prodchol',
];

const DISPLAYS: readonly Display[] = ['off', 'none', 'final', 'iter'];

export interface OptionSpec {
  name: keyof AllOptions;
  /** 'function' and 'signal' have no spelling in a file or on a command line. */
  kind: 'number' | 'choice' | 'boolean' | 'function' | 'signal';
  choices?: readonly string[];
  /** Completes "it must be …". */
  expected: string;
  /** One line of help. */
  summary: string;
  accepts(value: unknown): boolean;
}

type Rule = Omit<OptionSpec, 'name' | 'summary'>;

function number(expected: string, test: (value: number) => boolean): Rule {
  return { kind: 'number', expected, accepts: (value) => typeof value === 'number' && test(value) };
}

function choice(choices: readonly string[]): Rule {
  const expected = `one of ${choices.map((name) => `'${name}'`).join(', ')}`;
  return { kind: 'choice', choices, expected, accepts: (value) => choices.includes(value as string) };
}

const TOLERANCE = number('a positive finite number', (value) => value > 0 && value < Infinity);
const GAP = number('a finite number, 0 or more', (value) => value >= 0 && value < Infinity);
const COUNT = number('a whole number, 0 or more', (value) => value >= 0 && Math.floor(value) === value);
const SWITCH: Rule = {
  kind: 'boolean',
  expected: 'true or false',
  accepts: (value) => typeof value === 'boolean',
};
const CALLBACK: Rule = {
  kind: 'function',
  expected: 'a function',
  accepts: (value) => typeof value === 'function',
};

function isSignal(value: unknown): boolean {
  const signal = value as Partial<AbortSignal>;
  return typeof signal.aborted === 'boolean' && typeof signal.addEventListener === 'function';
}

export const OPTIONS: readonly OptionSpec[] = [
  {
    name: 'constraintTolerance',
    summary: 'largest relative primal and dual error (default 1e-6)',
    ...TOLERANCE,
  },
  { name: 'optimalityTolerance', summary: 'largest relative duality gap (default 1e-6)', ...TOLERANCE },
  { name: 'maxIterations', summary: 'most iterations (default 200)', ...COUNT },
  {
    name: 'maxTime',
    summary: 'most seconds (default no limit)',
    ...number('a number of seconds, 0 or more', (value) => value >= 0),
  },
  {
    name: 'linearSolver',
    summary: 'method for the Newton systems (default auto)',
    ...choice(LINEAR_SOLVERS),
  },
  { name: 'display', summary: 'what to print while solving', ...choice(DISPLAYS) },
  {
    name: 'threads',
    summary: 'most threads (default chosen by size)',
    ...number('a whole number, 1 or more', (value) => value >= 1 && Number.isInteger(value)),
  },
  {
    name: 'memoryLimit',
    summary: "most bytes of memory (default three quarters of the process's limit)",
    ...number('a positive number of bytes', (value) => value > 0),
  },
  { name: 'warmStart', summary: "start near a Solver's last solution", ...SWITCH },
  { name: 'polish', summary: 'refine an optimal point (default on)', ...SWITCH },
  { name: 'presolve', summary: 'simplify the problem first (default on)', ...SWITCH },
  {
    name: 'relativeGapTolerance',
    summary: 'with integers, the relative gap to end at (default 1e-4)',
    ...GAP,
  },
  { name: 'absoluteGapTolerance', summary: 'with integers, the absolute gap to end at (default 0)', ...GAP },
  { name: 'maxNodes', summary: 'with integers, most nodes (default no limit)', ...COUNT },
  { name: 'onIteration', summary: "receives each iteration's figures", ...CALLBACK },
  { name: 'onProgress', summary: 'with integers, receives the state of the search', ...CALLBACK },
  {
    name: 'signal',
    summary: 'stops the solve',
    kind: 'signal',
    expected: 'an AbortSignal',
    accepts: isSignal,
  },
];
