import { type Matrix, sparse } from 'coneprog';

/** A row's nonzeros, as pairs of column and value. */
export type SparseRow = [column: number, value: number][];

/** Builds a sparse matrix from its rows. */
export function fromRows(rows: SparseRow[], cols: number): Matrix {
  return sparse(
    rows.flatMap((row, i) => row.map(() => i)),
    rows.flatMap((row) => row.map(([column]) => column)),
    rows.flatMap((row) => row.map(([, value]) => value)),
    rows.length,
    cols,
  );
}
