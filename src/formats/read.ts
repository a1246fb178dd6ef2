/** Reads a problem from a file, a string or bytes. */

import { isArrayBuffer, isUint8Array } from 'node:util/types';
import { ConeprogError } from '../errors.js';
import { wrongType } from '../problem/lists.js';
import type { IntegerProblem, Problem } from '../problem/types.js';
import { readCbf } from './cbf/read.js';
import { fault } from './faults.js';
import { formatOf, toPath } from './format.js';
import { readJson } from './json/read.js';
import { readLp } from './lp/read.js';
import { readMps } from './mps/read.js';
import { Reading } from './reading.js';
import { readSdpa } from './sdpa/read.js';
import { type ReadOptions, readSettings } from './settings.js';
import { readBytes, readStream, toSource } from './source.js';

const READERS = { cbf: readCbf, json: readJson, lp: readLp, mps: readMps, sdpa: readSdpa };

/** What messages call a text that came without a file. */
const NAMELESS = 'the text';

/** `load` gives bytes that may be overwritten. */
async function read(reading: Reading, load: () => Promise<Buffer> | Buffer): Promise<Problem> {
  let problem: Problem;
  try {
    const source = await toSource(await load(), reading);
    reading.textBytes = source.bytes.length;
    problem = READERS[formatOf(source)](source, reading);
  } catch (error) {
    const cause = error instanceof ConeprogError ? error.cause : error;
    if (!(cause instanceof RangeError && /allocat/i.test(cause.message))) throw error;
    throw fault(reading.name, 0, 'the system has no more memory for reading it', 'MEMORY_LIMIT');
  }
  reading.reportWarnings();
  return problem;
}

/**
 * The problem in a stream. `name` is for messages.
 * @internal
 */
export function readProblemStream(
  stream: AsyncIterable<Buffer>,
  name: string,
  options: ReadOptions,
): Promise<Problem> {
  const reading = new Reading(name, readSettings(options));
  return read(reading, () => readStream(stream, reading));
}

/** Reads a file and keeps its integer marks. */
export function readProblem(
  path: string | URL,
  options: ReadOptions & { integers: true },
): Promise<IntegerProblem>;
/**
 * Reads a problem in LP, MPS, QPS, CBF, SDPA or JSON, gzipped or not. A file that cannot be read exactly is
 * refused with a `ConeprogError` that names the file, the line and the cause.
 */
export function readProblem(path: string | URL, options?: ReadOptions | null): Promise<Problem>;
export async function readProblem(path: string | URL, options?: ReadOptions | null): Promise<Problem> {
  const settings = readSettings(options);
  if (ArrayBuffer.isView(path) || (typeof path === 'string' && /\n.*\n/.test(path))) {
    throw new ConeprogError(
      'INVALID_ARGUMENT',
      "readProblem takes a file's path; pass its content to parseProblem",
    );
  }
  const reading = new Reading(toPath(path), settings);
  return read(reading, () => readBytes(reading));
}

/** Reads a file's content and keeps its integer marks. */
export function parseProblem(
  content: string | Uint8Array | ArrayBuffer,
  options: ReadOptions & { integers: true },
): Promise<IntegerProblem>;
/** As `readProblem`, for a file's content: a string, or bytes that may be gzipped. It opens no file. */
export function parseProblem(
  content: string | Uint8Array | ArrayBuffer,
  options?: ReadOptions | null,
): Promise<Problem>;
export async function parseProblem(
  content: string | Uint8Array | ArrayBuffer,
  options?: ReadOptions | null,
): Promise<Problem> {
  const reading = new Reading(NAMELESS, readSettings(options));
  const data = isArrayBuffer(content) ? new Uint8Array(content) : content;
  if (typeof data !== 'string' && !isUint8Array(data)) throw wrongType('content', data, 'a string or bytes');
  reading.checkLength(Buffer.byteLength(data));
  return read(reading, () => Buffer.from(data));
}
