/** Reads the command line. */

import { parseArgs } from 'node:util';
import { ConeprogError } from '../errors.js';
import { quoted } from '../formats/faults.js';
import type { AllOptions } from '../options/types.js';
import { closest } from '../wording.js';
import { FLAGS, type Flag, GENERAL_FLAGS, optionValue } from './flags.js';

export interface SolveCall {
  command: 'solve';
  input: string;
  relax: boolean;
  json: boolean;
  names: boolean;
  explain: boolean;
  output: string | undefined;
  options: AllOptions;
}

export interface ConvertCall {
  command: 'convert';
  input: string;
  relax: boolean;
  output: string;
  format: string | undefined;
  memoryLimit: number | undefined;
}

export type Call = SolveCall | ConvertCall | { command: 'help' | 'version' };

const ALL_FLAGS = [...FLAGS.solve, ...FLAGS.convert, ...GENERAL_FLAGS];
const HELP = "see 'coneprog --help'";
const OPERANDS = { solve: ['FILE'], convert: ['IN', 'OUT'] };

export function misuse(message: string): ConeprogError {
  return new ConeprogError('INVALID_ARGUMENT', message);
}

/** The API's and MATLAB's spellings, `--maxTime` and `--MaxTime`, stand for `--max-time`. */
function respell(argument: string): string {
  const bare = (name: string): string => name.replace(/[-_]/g, '').toLowerCase();
  return argument.replace(/^--([\w-]+)/, (typed, name) => {
    const flag = ALL_FLAGS.find((each) => bare(each.name) === bare(name));
    return flag ? `--${flag.name}` : typed;
  });
}

interface Typed {
  name: string;
  rawName: string;
  value?: string;
}

/** Not strict, so that the messages are ours. */
function tokenize(args: string[]): { operands: string[]; typed: Typed[] } {
  const options = Object.fromEntries(
    ALL_FLAGS.map(({ name, short, value }) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const respelt = args.map((argument, k) => (k < end ? respell(argument) : argument));
  const { positionals, tokens } = parseArgs({ args: respelt, options, strict: false, tokens: true });
  return { operands: positionals, typed: tokens.filter((token) => token.kind === 'option') };
}

function checkFlag({ name, rawName, value }: Typed, command: keyof typeof FLAGS): Flag {
  const flag = FLAGS[command].find((each) => each.name === name);
  if (flag === undefined) {
    if (ALL_FLAGS.some((each) => each.name === name)) throw misuse(`${command} does not take ${rawName}`);
    if (!rawName.startsWith('--'))
      throw misuse(`unknown flag ${quoted(rawName)}; a flag's name follows two dashes`);
    const known = [...FLAGS[command], ...GENERAL_FLAGS].map((each) => each.name);
    const guess = closest(name, known);
    throw misuse(`unknown flag ${quoted(rawName)}; ${guess ? `did you mean --${guess}?` : HELP}`);
  }
  if (flag.value === undefined && value !== undefined) throw misuse(`${rawName} takes no value`);
  if (flag.value !== undefined && (!value || value.startsWith('--')))
    throw misuse(`${rawName} needs a value`);
  return flag;
}

function checkCommand(command: string | undefined, operands: string[]): keyof typeof FLAGS {
  if (command === undefined) throw misuse("no command; try 'coneprog solve FILE' or 'coneprog --help'");
  if (command !== 'solve' && command !== 'convert') {
    const guess = /[./\\]/.test(command)
      ? `solve ${command}`
      : closest(command, ['solve', 'convert', 'help']);
    throw misuse(`unknown command ${quoted(command)}; ${guess ? `did you mean 'coneprog ${guess}'?` : HELP}`);
  }
  const wanted = OPERANDS[command];
  const usage = `the usage is 'coneprog ${command} ${wanted.join(' ')} [flags]'`;
  const missing = wanted.find((_, k) => !operands[k]);
  if (missing) throw misuse(`${missing} is missing; ${usage}`);
  if (operands.length > wanted.length)
    throw misuse(`unexpected ${quoted(operands[wanted.length])}; ${usage}`);
  return command;
}

/** What the arguments ask for. A mistake throws a `ConeprogError`. */
export function parseArguments(args: string[]): Call {
  const { operands, typed } = tokenize(args);
  const [first, ...files] = operands;
  const given = new Map(typed.map(({ name, value }) => [name, value]));
  for (const command of ['help', 'version'] as const)
    if (given.has(command) || first === command) return { command };

  // A misspelt flag leaves its value among the operands, so flags are judged first.
  const options: Record<string, unknown> = {};
  for (const each of typed) {
    const flag = checkFlag(each, first === 'convert' ? first : 'solve');
    if (flag.option) options[flag.option.name] = optionValue(flag, flag.option, each.value ?? '');
  }
  const command = checkCommand(first, files);
  const common = { input: files[0], relax: given.has('relax') };
  if (command === 'convert') {
    const { memoryLimit } = options as AllOptions;
    return { command, ...common, output: files[1], format: given.get('format'), memoryLimit };
  }
  const output = given.get('output') === '-' ? undefined : given.get('output');
  const json = given.has('json');
  return {
    command,
    ...common,
    json,
    names: given.has('names'),
    explain: given.has('explain'),
    output,
    options,
  };
}
