/** Unpacks gzip, and learns a long text's length before it takes the memory for it. */

import { createGunzip } from 'node:zlib';
import { ConeprogError } from '../errors.js';
import { fault } from './faults.js';
import type { Reading } from './reading.js';

const CHUNK_BYTES = 1 << 20;
/** A text up to this long is kept as it comes. A longer one is measured, and then unpacked again. */
const KEPT_BYTES = 32 << 20;
const TRAILER_LENGTH = 4;

/** Calls `take` with each piece of the text and the number of packed bytes used up so far. */
async function inflate(
  packed: Buffer,
  name: string,
  take: (chunk: Buffer, used: number) => void,
): Promise<void> {
  const stream = createGunzip({ chunkSize: CHUNK_BYTES });
  stream.end(packed);
  try {
    for await (const chunk of stream) take(chunk, stream.bytesWritten);
  } catch (error) {
    if (error instanceof ConeprogError || error instanceof RangeError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    throw fault(
      name,
      0,
      `the gzip data are ${code === 'Z_BUF_ERROR' ? 'cut short' : `damaged (${message})`}`,
    );
  }
}

export async function unpack(packed: Buffer, reading: Reading): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  await inflate(packed, reading.name, (chunk, used) => {
    length += chunk.length;
    reading.checkLength(length);
    if (length <= KEPT_BYTES) {
      chunks.push(chunk);
      return;
    }
    chunks.length = 0;
    // The length that the file states may be that of its last part, or noise, so the rate so far must bear it out.
    const stated = packed.readUInt32LE(packed.length - TRAILER_LENGTH);
    reading.checkLength(Math.min(stated, (length / used) * packed.length));
  });
  if (length <= KEPT_BYTES) return Buffer.concat(chunks, length);
  const text = Buffer.allocUnsafe(length);
  let at = 0;
  await inflate(packed, reading.name, (chunk) => {
    at += chunk.copy(text, at);
  });
  return text;
}
