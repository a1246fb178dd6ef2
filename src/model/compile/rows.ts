/** Growing blocks of rows, each of which remembers the constraint that it came from. */

import type { CsrMatrix } from '../../problem/types.js';
import type { Form } from '../graph/form.js';
import { Entries } from './entries.js';

/** The owner of a row that belongs to no constraint of the caller's. */
export const NOBODY = -1;

export class Rows {
  readonly rowPtr: number[] = [0];
  readonly entries = new Entries();
  readonly rhs: number[] = [];
  /** For each row, the entry of the caller's constraints that it is part of, and its form's shift. */
  readonly owners: number[] = [];
  readonly shifts: number[] = [];
  #matrix: CsrMatrix | undefined;

  /**
   * A form a'x + c becomes the row sign·a with the right-hand side −sign·c. The columns from `own` on need to be given
   * their `place`.
   */
  constructor(
    readonly sign: number,
    readonly own: number,
    readonly place: (column: number) => number,
  ) {}

  get length(): number {
    return this.rhs.length;
  }

  /** Adds the form, less a column if there is one. */
  add({ columns, weights, constant, shift }: Form, owner: number, less = -1): void {
    const { entries, sign, own } = this;
    entries.reserve(columns.length + (less < 0 ? 0 : 1));
    const { columns: places, values } = entries;
    let end = entries.count;
    for (let k = 0; k < columns.length; k++, end++) {
      const column = columns[k];
      places[end] = column < own ? column : this.place(column);
      values[end] = sign * weights[k];
    }
    if (less >= 0) {
      places[end] = this.place(less);
      values[end++] = -sign;
    }
    entries.count = end;
    this.rowPtr.push(end);
    this.rhs.push(0 - sign * constant);
    this.owners.push(owner);
    this.shifts.push(shift);
  }

  /** Nothing may be added afterwards. */
  matrix(cols: number): CsrMatrix {
    const { colIndices, values } = this.entries.written();
    this.#matrix ??= { rows: this.length, cols, rowPtr: this.rowPtr, colIndices, values };
    return this.#matrix;
  }

  /** The right-hand sides when each owner's δ has this value. The list is shared if none of them moves. */
  moved(offsets: readonly number[]): number[] {
    const { rhs, owners, shifts, sign } = this;
    let moved = rhs;
    for (let i = 0; i < rhs.length && offsets.length > 0; i++) {
      if (shifts[i] === 0 || offsets[owners[i]] === 0) continue;
      if (moved === rhs) moved = rhs.slice();
      moved[i] -= sign * shifts[i] * offsets[owners[i]];
    }
    return moved;
  }

  /** Adds sign·multiplier·shift of each row to its owner's slope. */
  addSlopes(slopes: Float64Array, multipliers: readonly number[], sign: number): void {
    const { owners, shifts } = this;
    for (let i = 0; i < shifts.length; i++) {
      if (shifts[i] !== 0) slopes[owners[i]] += sign * multipliers[i] * shifts[i];
    }
  }
}
