/** Growing blocks of rows, each of which remembers the constraint that it came from. */

import type { CsrMatrix } from '../../problem/types.js';
import type { Form } from '../graph/form.js';

/** The owner of a row that belongs to no constraint of the caller's. */
export const NOBODY = -1;

export class Rows {
  readonly rowPtr: number[] = [0];
  readonly colIndices: number[] = [];
  readonly values: number[] = [];
  readonly rhs: number[] = [];
  /** For each row, the entry of the caller's constraints that it is part of, and its form's shift. */
  readonly owners: number[] = [];
  readonly shifts: number[] = [];

  /** A form a'x + c becomes the row sign·a with the right-hand side −sign·c. */
  constructor(
    readonly sign: number,
    readonly place: (column: number) => number,
  ) {}

  get length(): number {
    return this.rhs.length;
  }

  add({ columns, weights, constant, shift }: Form, owner: number): void {
    const { colIndices, values, sign } = this;
    for (let k = 0; k < columns.length; k++) {
      colIndices.push(this.place(columns[k]));
      values.push(sign * weights[k]);
    }
    this.rowPtr.push(values.length);
    this.rhs.push(0 - sign * constant);
    this.owners.push(owner);
    this.shifts.push(shift);
  }

  matrix(cols: number): CsrMatrix {
    const { rowPtr, colIndices, values } = this;
    return { rows: this.length, cols, rowPtr, colIndices, values };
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
