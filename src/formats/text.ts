/** A long text, gathered piece by piece outside Node's heap. */

import { MOST_BYTES, tooManyBytes } from './limits.js';

const CHUNK_LENGTH = 1 << 16;

/** Refuses to grow past what can be read back. */
export class Text {
  readonly #name: string;
  readonly #chunks: Buffer[] = [];
  #pending = '';
  #length = 0;

  /** `name` is the file's, for messages. */
  constructor(name: string) {
    this.#name = name;
  }

  add(piece: string): void {
    this.#pending += piece;
    if (this.#pending.length >= CHUNK_LENGTH) this.#flush();
  }

  append(other: Text): void {
    this.#flush();
    other.#flush();
    for (const chunk of other.#chunks) this.#push(chunk);
  }

  #flush(): void {
    this.#push(Buffer.from(this.#pending));
    this.#pending = '';
  }

  #push(chunk: Buffer): void {
    this.#length += chunk.length;
    if (this.#length > MOST_BYTES) throw tooManyBytes(this.#name);
    this.#chunks.push(chunk);
  }

  bytes(): Buffer {
    this.#flush();
    return Buffer.concat(this.#chunks, this.#length);
  }
}
