/** The command's input and output. */

import { accessFault } from '../formats/faults.js';
import { readProblem, readProblemStream } from '../formats/read.js';
import type { ReadOptions } from '../formats/settings.js';
import type { AnyProblem } from '../problem/types.js';

const STANDARD_INPUT = 'standard input';

export function warn(message: string): void {
  console.error(`coneprog: warning: ${printable(message)}`);
}

/** The problem in a file, or for '-' on standard input. It has `integers` only if the file marks some. */
export async function readInput(input: string, relax: boolean, memoryLimit?: number): Promise<AnyProblem> {
  const options: ReadOptions = {
    relax,
    integers: !relax,
    memoryLimit,
    onWarning: ({ message }) => warn(message),
  };
  if (input === '-' && process.stdin.isTTY)
    console.error('Reading the problem from the terminal; end it with Ctrl-D.');
  const problem: AnyProblem = await (input === '-'
    ? readProblemStream(process.stdin, STANDARD_INPUT, options)
    : readProblem(input, options));
  const { integers, x0, ...continuous } = problem;
  return integers?.length ? problem : continuous;
}

/** Writes to standard output. A reader that has seen enough, such as `head`, is no error. */
export function writeOut(data: string | Buffer): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (error?: NodeJS.ErrnoException | null): void => {
      if (error && error.code !== 'EPIPE') reject(accessFault('write', 'standard output', error));
      else resolve();
    };
    process.stdout.once('error', settle);
    process.stdout.write(data, settle);
  });
}

/** A text from a file, made to stay on its line and to leave the terminal as it is. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}
