/** The text of `--help`. */

import { FLAGS, type Flag, GENERAL_FLAGS } from './flags.js';
import { Exit } from './status.js';

const SUMMARY_COLUMN = 31;

function describeFlag({ name, short, value, summary, option }: Flag): string {
  const usage = `  ${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`;
  const choices = option?.choices ? `:\n${' '.repeat(SUMMARY_COLUMN)}${option.choices.join(', ')}` : '';
  return `${usage.padEnd(SUMMARY_COLUMN - 1)} ${summary}${choices}`;
}

export function helpText(): string {
  return `Solves linear, quadratic and cone programs, with or without integer variables.

Usage:
  coneprog solve FILE [flags]
  coneprog convert IN OUT [flags]

FILE and IN are LP, MPS, QPS, CBF, SDPA or JSON, gzipped or not; - is standard input.
OUT ends in .json, .cbf, .lp or .mps, with or without .gz; - is standard output.

Flags of solve:
${FLAGS.solve.map(describeFlag).join('\n')}

Flags of convert:
${FLAGS.convert.map(describeFlag).join('\n')}

Other flags:
${GENERAL_FLAGS.map(describeFlag).join('\n')}

On a terminal, a long solve shows its iterations on standard error, or with
integers its nodes, bound and gap. Ctrl-C stops it and prints the best point.

Exit status:
  ${Exit.done}  solved, or converted    ${Exit.infeasible}  infeasible
  ${Exit.failure}  a fault of coneprog     ${Exit.unbounded}  unbounded
  ${Exit.badInput}  bad input               ${Exit.unfinished}  unfinished: a limit, Ctrl-C or a stall
`;
}
