/** The command's input and output. */

import { accessFault } from '../formats/faults.js';
import { parseProblem, readProblem } from '../formats/read.js';
import { readStream } from '../formats/source.js';
import type { Problem } from '../problem/types.js';

const STANDARD_INPUT = 'standard input';

/** The problem in a file, or for '-' on standard input. */
export async function readInput(input: string, relax: boolean): Promise<Problem> {
  if (input !== '-') return readProblem(input, { relax });
  if (process.stdin.isTTY) console.error('Reading the problem from the terminal; end it with Ctrl-D.');
  return parseProblem(await readStream(process.stdin, STANDARD_INPUT), STANDARD_INPUT, relax);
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
