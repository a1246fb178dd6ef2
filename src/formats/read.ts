/** Reads a problem from a file. */

import { ConeprogError } from '../errors.js';
import { wrongType } from '../problem/lists.js';
import type { Problem } from '../problem/types.js';
import { readCbf } from './cbf/read.js';
import { formatOf, toPath } from './format.js';
import { readJson } from './json/read.js';
import { readMps } from './mps/read.js';
import { readBytes, toSource } from './source.js';

const READERS = { cbf: readCbf, mps: readMps, json: readJson };

/** The options of `readProblem`. */
export interface ReadOptions {
  /** Drop integer marks, for the continuous relaxation. By default a file that has any is refused. */
  relax?: boolean;
}

function wantsRelaxation(options: ReadOptions | null | undefined): boolean {
  if (options === undefined || options === null) return false;
  if (typeof options !== 'object') throw wrongType('options', options, 'an object such as { relax: true }');
  const unknown = Object.keys(options).find((name) => name !== 'relax');
  if (unknown !== undefined) {
    throw new ConeprogError('UNKNOWN_OPTION', `unknown option '${unknown}'; readProblem takes only 'relax'`);
  }
  const relax = options.relax ?? false;
  if (typeof relax !== 'boolean')
    throw new ConeprogError('INVALID_OPTION', 'option relax must be true or false');
  return relax;
}

/**
 * The problem in a file's bytes, which it may overwrite. `name` is for messages.
 * @internal
 */
export async function parseProblem(bytes: Buffer, name: string, relax: boolean): Promise<Problem> {
  const source = await toSource(bytes, name);
  return READERS[formatOf(source)](source, relax);
}

/**
 * Reads a problem in CBF, MPS, QPS or JSON, gzipped or not. A file that cannot be read exactly is refused
 * with a `ConeprogError` that names the file, the line and the cause.
 */
export async function readProblem(path: string | URL, options?: ReadOptions | null): Promise<Problem> {
  const relax = wantsRelaxation(options);
  const name = toPath(path);
  return parseProblem(await readBytes(name), name, relax);
}
