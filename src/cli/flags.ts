/** The command's flags: its own, and one for each option that has a spelling on a command line. */

import { ConeprogError } from '../errors.js';
import { quoted } from '../formats/faults.js';
import { parseNumber } from '../formats/numbers.js';
import { OPTIONS, type OptionSpec } from '../options/table.js';

export interface Flag {
  /** Without its dashes. */
  name: string;
  short?: string;
  /** What stands for its value in the help; none for a switch. */
  value?: string;
  summary: string;
  option?: OptionSpec;
}

const RELAX: Flag = { name: 'relax', summary: 'drop integer marks, for the continuous relaxation' };

export const GENERAL_FLAGS: readonly Flag[] = [
  { name: 'help', short: 'h', summary: 'print this help' },
  { name: 'version', short: 'v', summary: 'print the version' },
];

/** The options that are on unless they are switched off. */
const ON_BY_DEFAULT = ['polish', 'presolve'];

function flagsOf(option: OptionSpec): Flag[] {
  const { kind, summary } = option;
  const name = option.name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if (kind === 'function' || kind === 'signal') return [];
  if (kind !== 'boolean') return [{ name, value: kind === 'choice' ? 'NAME' : 'N', summary, option }];
  const off = { name: `no-${name}`, summary: `do not ${name}`, option };
  return [{ name, summary, option }, ...(ON_BY_DEFAULT.includes(name) ? [off] : [])];
}

const OPTION_FLAGS = OPTIONS.flatMap(flagsOf);

export const FLAGS: Record<'solve' | 'convert', readonly Flag[]> = {
  solve: [
    { name: 'json', summary: 'print the whole result as JSON, and nothing else' },
    { name: 'names', summary: "add the file's names of variables, rows and cones to the JSON" },
    {
      name: 'output',
      short: 'o',
      value: 'FILE',
      summary: 'write the result to FILE, as JSON if it ends in .json',
    },
    { name: 'explain', summary: 'if it is infeasible, list constraints that cannot hold together' },
    RELAX,
    ...OPTION_FLAGS,
  ],
  convert: [
    RELAX,
    { name: 'format', value: 'NAME', summary: 'json (default), cbf, lp or mps, when OUT is -' },
    ...OPTION_FLAGS.filter(({ name }) => name === 'memory-limit'),
  ],
};

const BYTE_UNITS = 'KMGT';

/** A number of bytes may end in K, M, G or T, for powers of 1024. */
function toNumber(text: string, option: OptionSpec): number {
  const sized = option.name === 'memoryLimit' ? /^(.*)([KMGT])(?:i?B)?$/i.exec(text) : null;
  const digits = Buffer.from(sized?.[1] ?? text);
  const unit = sized ? 1024 ** (BYTE_UNITS.indexOf(sized[2].toUpperCase()) + 1) : 1;
  return parseNumber(digits, 0, digits.length) * unit;
}

/** The checked value of an option's flag. */
export function optionValue(flag: Flag, option: OptionSpec, text: string): unknown {
  if (option.kind === 'boolean') return !flag.name.startsWith('no-');
  const value = option.kind === 'number' ? toNumber(text, option) : text;
  if (option.accepts(value)) return value;
  throw new ConeprogError(
    'INVALID_OPTION',
    `--${flag.name} is ${quoted(text)}, but it must be ${option.expected}`,
  );
}
