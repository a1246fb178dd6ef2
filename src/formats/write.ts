/** Writes a problem to a file. */

import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { packProblem } from '../problem/pack.js';
import type { AnyProblem, IntegerProblem, Problem } from '../problem/types.js';
import { writeCbf } from './cbf/write.js';
import { fault } from './faults.js';
import { formatOfName, toPath } from './format.js';
import { writeJson } from './json/write.js';
import { MOST_DIMENSIONS } from './limits.js';
import { replaceFile } from './replace.js';

export type WrittenFormat = 'cbf' | 'json';

/** The format to write under this name. */
export function writtenFormat(name: string): WrittenFormat {
  const format = formatOfName(name);
  if (format === 'cbf' || format === 'json') return format;
  throw fault(name, 0, 'only .json and .cbf can be written, each also with .gz', 'FILE_UNSUPPORTED');
}

/**
 * Checks a problem and returns its text. `name` is the file's, for messages.
 * @internal
 */
export function formatProblem(problem: AnyProblem, format: WrittenFormat, name: string): Buffer {
  const packed = packProblem(problem);
  if (Math.max(packed.rows.rows, packed.rows.cols) > MOST_DIMENSIONS) {
    throw fault(
      name,
      0,
      `the problem passes the limit of ${MOST_DIMENSIONS} variables or rows`,
      'FILE_TOO_LARGE',
    );
  }
  return format === 'cbf' ? writeCbf(packed, problem.options, name) : writeJson(problem, name);
}

/**
 * Writes a problem as `.json` or `.cbf`, gzipped if the name ends in `.gz`. `readProblem` gives back the same
 * problem, every number exact. CBF cannot hold `H`. If writing fails, an old file of that name stays whole.
 */
export async function writeProblem(path: string | URL, problem: Problem | IntegerProblem): Promise<void> {
  const name = toPath(path);
  const text = formatProblem(problem, writtenFormat(name), name);
  await replaceFile(name, /\.gz$/i.test(name) ? await promisify(gzip)(text) : text);
}
