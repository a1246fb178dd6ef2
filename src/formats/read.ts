/** Reads a problem from a file. */

import type { IntegerProblem, Problem } from '../problem/types.js';
import { readCbf } from './cbf/read.js';
import { formatOf, toPath } from './format.js';
import { readJson } from './json/read.js';
import { readMps } from './mps/read.js';
import { Reading } from './reading.js';
import { readSdpa } from './sdpa/read.js';
import { type ReadOptions, readSettings } from './settings.js';
import { readBytes, toSource } from './source.js';

export type { ReadOptions };

const READERS = { cbf: readCbf, mps: readMps, json: readJson, sdpa: readSdpa };

/**
 * The problem in a file's bytes, which it may overwrite. `name` is for messages.
 * @internal
 */
export async function parseProblem(bytes: Buffer, name: string, relax: boolean): Promise<Problem> {
  return parse(bytes, new Reading(name, { integers: relax ? 'drop' : 'refuse' }));
}

async function parse(bytes: Buffer, reading: Reading): Promise<Problem> {
  const source = await toSource(bytes, reading.name);
  reading.textBytes = source.bytes.length;
  const problem = READERS[formatOf(source)](source, reading);
  reading.reportWarnings();
  return problem;
}

/**
 * Reads a problem in CBF, MPS, QPS, SDPA or JSON, gzipped or not. A file that cannot be read exactly is refused
 * with a `ConeprogError` that names the file, the line and the cause.
 */
export function readProblem(
  path: string | URL,
  options: ReadOptions & { integers: true },
): Promise<IntegerProblem>;
export function readProblem(path: string | URL, options?: ReadOptions | null): Promise<Problem>;
export async function readProblem(path: string | URL, options?: ReadOptions | null): Promise<Problem> {
  const settings = readSettings(options);
  const name = toPath(path);
  return parse(await readBytes(name), new Reading(name, settings));
}
