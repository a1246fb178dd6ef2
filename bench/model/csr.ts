/** A sparse matrix in compressed rows. */
export interface Csr {
  rows: number;
  cols: number;
  rowPtr: Int32Array;
  colIndices: Int32Array;
  values: Float64Array;
}

/** One entry of a sparse row. */
export type Term = readonly [column: number, value: number];

/** Compresses rows of terms: columns in order, repeats added up, zeros dropped. */
export function compress(rows: readonly (readonly Term[])[], cols: number): Csr {
  const rowPtr = new Int32Array(rows.length + 1);
  const colIndices: number[] = [];
  const values: number[] = [];
  rows.forEach((row, i) => {
    const isSorted = row.every((term, k) => k === 0 || row[k - 1][0] <= term[0]);
    const sorted = isSorted ? row : row.toSorted((a, b) => a[0] - b[0]);
    let sum = 0;
    sorted.forEach(([column, value], k) => {
      sum += value;
      if (sorted[k + 1]?.[0] === column) return;
      if (sum !== 0) {
        colIndices.push(column);
        values.push(sum);
      }
      sum = 0;
    });
    rowPtr[i + 1] = values.length;
  });
  return {
    rows: rows.length,
    cols,
    rowPtr,
    colIndices: Int32Array.from(colIndices),
    values: Float64Array.from(values),
  };
}

/** The terms of one row, times a factor. */
export function rowTerms(matrix: Csr, row: number, factor = 1): Term[] {
  const terms: Term[] = [];
  for (let k = matrix.rowPtr[row]; k < matrix.rowPtr[row + 1]; k++) {
    terms.push([matrix.colIndices[k], factor * matrix.values[k]]);
  }
  return terms;
}

/** Calls `visit` on every stored entry, row after row. */
export function forEachEntry(matrix: Csr, visit: (row: number, column: number, value: number) => void): void {
  for (let i = 0; i < matrix.rows; i++) {
    for (let k = matrix.rowPtr[i]; k < matrix.rowPtr[i + 1]; k++) {
      visit(i, matrix.colIndices[k], matrix.values[k]);
    }
  }
}

export function multiply(matrix: Csr, x: Float64Array): Float64Array {
  const product = new Float64Array(matrix.rows);
  forEachEntry(matrix, (i, j, value) => {
    product[i] += value * x[j];
  });
  return product;
}

/** The matrix with each entry multiplied by `factor(row, column)`. */
export function scaled(matrix: Csr, factor: (row: number, column: number) => number): Csr {
  const values = new Float64Array(matrix.values.length);
  let next = 0;
  forEachEntry(matrix, (i, j, value) => {
    values[next++] = value * factor(i, j);
  });
  return { ...matrix, values };
}

/** The rows from `start` up to `end`, sharing the matrix's entries. */
export function sliceRows(matrix: Csr, start: number, end: number): Csr {
  const [first, last] = [matrix.rowPtr[start], matrix.rowPtr[end]];
  return {
    rows: end - start,
    cols: matrix.cols,
    rowPtr: matrix.rowPtr.slice(start, end + 1).map((pointer) => pointer - first),
    colIndices: matrix.colIndices.subarray(first, last),
    values: matrix.values.subarray(first, last),
  };
}

/** The transpose, whose arrays are also those of the matrix in compressed columns. */
export function transpose(matrix: Csr): Csr {
  const rowPtr = new Int32Array(matrix.cols + 1);
  for (const column of matrix.colIndices) rowPtr[column + 1]++;
  for (let j = 0; j < matrix.cols; j++) rowPtr[j + 1] += rowPtr[j];
  const next = rowPtr.slice();
  const colIndices = new Int32Array(matrix.values.length);
  const values = new Float64Array(matrix.values.length);
  forEachEntry(matrix, (row, column, value) => {
    colIndices[next[column]] = row;
    values[next[column]++] = value;
  });
  return { rows: matrix.cols, cols: matrix.rows, rowPtr, colIndices, values };
}
