/** From a file or a stream to its text as bytes: unpacked, without a byte-order mark, never UTF-16. */

import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import { accessFault, fault } from './faults.js';
import { unpack } from './gzip.js';
import type { Reading } from './reading.js';

/** A text in which ASCII characters are single bytes. */
export interface Source {
  /** For messages. */
  name: string;
  bytes: Buffer;
}

const GZIP = '1f8b';
/** DOS programs end a text with Ctrl-Z. */
const DOS_END = 0x1a;

/** Room for the codes of a short name, of each length: a call into Node costs more than building its string. */
const SHORT_TEXTS = Array.from({ length: 17 }, (_, length) => Array<number>(length).fill(0));
const LAST_ASCII = 0x7f;

/** Files that reach us by mistake, by their first bytes. */
const FOREIGN: readonly (readonly [mark: string, kind: string])[] = [
  ['504b0304', 'a zip archive; unpack it first'],
  ['425a68', 'packed with bzip2; unpack it first'],
  ['fd377a585a00', 'packed with xz; unpack it first'],
  ['28b52ffd', 'packed with zstd; unpack it first'],
  ['4d41544c414220', 'a MAT-file; save the problem with jsonencode instead'],
  ['fffe0000', 'in UTF-32; save it as UTF-8'],
  ['0000feff', 'in UTF-32; save it as UTF-8'],
];

function startsWith(bytes: Buffer, hex: string): boolean {
  return bytes.toString('hex', 0, hex.length / 2) === hex;
}

/** Everything that a stream gives, up to the limit. */
export async function readStream(stream: AsyncIterable<Buffer>, reading: Reading): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of stream) {
      length += chunk.length;
      reading.checkLength(length);
      chunks.push(chunk);
    }
  } catch (error) {
    throw accessFault('read', reading.name, error);
  }
  return Buffer.concat(chunks, length);
}

/** A file's bytes. One that tells no size, such as a pipe, is read as a stream. */
export async function readBytes(reading: Reading): Promise<Buffer> {
  const path = reading.name;
  try {
    const file = await open(path);
    try {
      const status = await file.stat();
      reading.checkLength(status.size);
      if (status.isFile() && status.size > 0) return await file.readFile();
      return await readStream(file.createReadStream({ autoClose: false }), reading);
    } finally {
      await file.close();
    }
  } catch (error) {
    throw accessFault('read', path, error);
  }
}

/** Every format starts with an ASCII character, so a zero byte shows UTF-16 even without a mark. */
function fromUtf16(bytes: Buffer, name: string): Buffer {
  const bigEndian = startsWith(bytes, 'feff') || (bytes[0] === 0 && bytes[1] > 0);
  const littleEndian = startsWith(bytes, 'fffe') || (bytes[0] > 0 && bytes[1] === 0);
  if (!bigEndian && !littleEndian) return bytes;
  if (bytes.length % 2 === 1)
    throw fault(name, 0, 'the UTF-16 text is cut short in the middle of a character');
  return Buffer.from((bigEndian ? bytes.swap16() : bytes).toString('utf16le'));
}

/** Unpacks and decodes a file's bytes, which it may overwrite. */
export async function toSource(stored: Buffer, reading: Reading): Promise<Source> {
  const { name } = reading;
  let bytes = startsWith(stored, GZIP) ? await unpack(stored, reading) : stored;
  const foreign = FOREIGN.find(([mark]) => startsWith(bytes, mark));
  if (foreign) throw fault(name, 0, `the file is ${foreign[1]}`, 'FILE_UNSUPPORTED');
  bytes = fromUtf16(bytes, name);
  while (startsWith(bytes, 'efbbbf')) bytes = bytes.subarray(3);
  if (bytes.at(-1) === DOS_END) bytes = bytes.subarray(0, -1);
  return { name, bytes };
}

/** A piece of the text. What is not UTF-8 is taken for Latin-1, which keeps different names different. */
export function decode(bytes: Buffer, start: number, end: number): string {
  const codes = SHORT_TEXTS[end - start];
  if (codes !== undefined) {
    let bits = 0;
    for (let k = 0; k < codes.length; k++) {
      codes[k] = bytes[start + k];
      bits |= codes[k];
    }
    if (bits <= LAST_ASCII) return String.fromCharCode(...codes);
  }
  const text = bytes.toString('utf8', start, end);
  const garbled = text.includes('\ufffd') && !isUtf8(bytes.subarray(start, end));
  return garbled ? bytes.toString('latin1', start, end) : text;
}
