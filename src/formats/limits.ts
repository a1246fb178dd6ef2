/** What a file may hold. Each limit is checked before the memory for it is taken. */

import { ConeprogError } from '../errors.js';

/** The most bytes of a file, packed or unpacked. */
export const MOST_BYTES = 512 * 2 ** 20;

/** The most variables, and the most rows. */
export const MOST_DIMENSIONS = 20_000_000;

/**
 * Unless `memoryLimit` is given, a file may declare this many variables and rows, and so many more for each of
 * its bytes. A semidefinite block is what comes closest: its rows grow as the square of its entries.
 */
export const FREE_DIMENSIONS = 4_000_000;
export const DIMENSIONS_PER_BYTE = 100;

/** What an entry of `cones` takes on Node's heap, however small it is. */
export const HEAP_PER_CONE = 1000;

/** The most entries of one list of a CBF file. */
export const MOST_ENTRIES = 100_000_000;

/** The most values of a JSON file, and the most lists, objects and strings among them: all live on Node's heap. */
export const MOST_JSON_VALUES = 50_000_000;
export const MOST_JSON_OBJECTS = 4_000_000;

/** A problem nests six deep. */
export const MOST_JSON_DEPTH = 32;

/** The most bytes of a name in an MPS file. */
export const LONGEST_NAME = 4096;

export function tooManyBytes(file: string): ConeprogError {
  const message = `${file}: it passes the limit of ${MOST_BYTES / 2 ** 20} MiB on a file's unpacked size`;
  return new ConeprogError('FILE_TOO_LARGE', message);
}
