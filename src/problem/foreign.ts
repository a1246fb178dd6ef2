/** Matrices of ml-matrix and mathjs, and their JSON, recognised by shape so that neither is a dependency. */

import type { Fields } from './lists.js';

function fromMathjs(json: Fields): object | undefined {
  const { size, data, values, index, ptr } = json;
  if (json.mathjs === 'DenseMatrix' && Array.isArray(data)) return data;
  if (json.mathjs !== 'SparseMatrix' || !Array.isArray(size)) return undefined;
  return { rows: size[0], cols: size[1], colPtr: ptr, rowIndices: index, values };
}

/** The same numbers as a list or in compressed columns, or `undefined` if neither package made the value. */
export function fromForeign(value: Fields): object | undefined {
  if (typeof value.to2DArray === 'function') return value.to2DArray();
  if (typeof value.storage === 'function' && typeof value.toJSON === 'function') {
    return fromMathjs(value.toJSON());
  }
  return fromMathjs(value);
}

/** Likewise, as a dense or sparse vector, for a foreign vector or matrix of one row or one column. */
export function vectorFromForeign(value: Fields): object | undefined {
  const plain = fromForeign(value);
  if (plain === undefined) return undefined;
  if (Array.isArray(plain)) {
    if (!Array.isArray(plain[0])) return plain;
    return plain.length === 1 || plain[0].length === 1 ? plain.flat() : undefined;
  }
  const { rows, cols, colPtr, rowIndices, values } = plain as Fields;
  if (cols === 1) return { size: rows, indices: rowIndices, values };
  if (rows !== 1 || !Array.isArray(colPtr)) return undefined;
  const indices = [...colPtr.keys()].filter((j) => colPtr[j + 1] > colPtr[j]);
  return { size: cols, indices, values };
}
