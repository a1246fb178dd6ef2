/** Writes a problem to a file or a string. */

import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { wrongType } from '../problem/lists.js';
import { packProblem } from '../problem/pack.js';
import type { AnyProblem, IntegerProblem, Problem } from '../problem/types.js';
import { listed } from '../wording.js';
import { writeCbf } from './cbf/write.js';
import { fault } from './faults.js';
import { formatOfName, toPath } from './format.js';
import { writeJson } from './json/write.js';
import { MOST_DIMENSIONS } from './limits.js';
import { writeLp } from './lp/write.js';
import { writeMps } from './mps/write.js';
import { replaceFile } from './replace.js';

const WRITTEN_FORMATS = ['json', 'cbf', 'lp', 'mps'] as const;

/** A format that `formatProblem` and `writeProblem` write. */
export type WrittenFormat = (typeof WRITTEN_FORMATS)[number];

/** @internal */
export const FORMAT_CHOICES = listed(
  WRITTEN_FORMATS.map((format) => `'${format}'`),
  'or',
);

/** @internal */
export function isWrittenFormat(format: unknown): format is WrittenFormat {
  return WRITTEN_FORMATS.includes(format as WrittenFormat);
}

/** The format to write under this name. */
export function writtenFormat(name: string): WrittenFormat {
  const format = formatOfName(name);
  if (isWrittenFormat(format)) return format;
  const extensions = listed(WRITTEN_FORMATS.map((each) => `.${each}`));
  throw fault(name, 0, `only ${extensions} can be written, each also with .gz`, 'FILE_UNSUPPORTED');
}

/**
 * Checks a problem and returns its text. `name` is the file's, for messages.
 * @internal
 */
export function encodeProblem(problem: AnyProblem, format: WrittenFormat, name: string): Buffer {
  const packed = packProblem(problem);
  if (Math.max(packed.rows.rows, packed.rows.cols) > MOST_DIMENSIONS) {
    const cause = `the problem passes the limit of ${MOST_DIMENSIONS} variables or rows`;
    throw fault(name, 0, cause, 'FILE_TOO_LARGE');
  }
  if (format === 'json') return writeJson(problem, packed, name);
  if (format === 'cbf') return writeCbf(packed, problem.options, name);
  return format === 'lp' ? writeLp(packed, name) : writeMps(packed, name);
}

/** The text that `writeProblem` would put into a file of this format. */
export function formatProblem(problem: Problem | IntegerProblem, format: WrittenFormat): string {
  if (!isWrittenFormat(format)) throw wrongType('format', format, FORMAT_CHOICES);
  return encodeProblem(problem, format, 'the text').toString();
}

/**
 * Writes a problem as `.json`, `.cbf`, `.lp` or `.mps`, gzipped if the name ends in `.gz`, with every number
 * exact. Only JSON holds every problem. If writing fails, an old file of that name stays whole.
 */
export async function writeProblem(path: string | URL, problem: Problem | IntegerProblem): Promise<void> {
  const name = toPath(path);
  const text = encodeProblem(problem, writtenFormat(name), name);
  await replaceFile(name, /\.gz$/i.test(name) ? await promisify(gzip)(text) : text);
}
