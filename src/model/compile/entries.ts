/** A sparse matrix's entries as they are written. Dense data has millions, so they are kept in typed arrays. */

const NO_INDICES = new Uint32Array(0);
const NO_VALUES = new Float64Array(0);

/** Typed arrays are slow to make, so they start with room for this many and then grow fast. */
const LEAST_ROOM = 256;
const GROWTH = 3;

export class Entries {
  columns: Uint32Array = NO_INDICES;
  values: Float64Array = NO_VALUES;
  count = 0;

  reserve(more: number): void {
    const { columns, values, count } = this;
    if (count + more <= values.length) return;
    const room = Math.max(LEAST_ROOM, GROWTH * count, count + more);
    const buffer = new ArrayBuffer(12 * room);
    this.values = new Float64Array(buffer, 0, room);
    this.columns = new Uint32Array(buffer, 8 * room, room);
    if (count === 0) return;
    this.columns.set(columns);
    this.values.set(values);
  }

  /** Views of what has been written, as the fields of a sparse matrix. */
  written(): { colIndices: Uint32Array; values: Float64Array } {
    return { colIndices: this.columns.subarray(0, this.count), values: this.values.subarray(0, this.count) };
  }
}
