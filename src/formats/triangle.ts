/** A symmetric matrix as its lower triangle, column by column. */

export function triangleSize(order: number): number {
  return (order * (order + 1)) / 2;
}

/** The position of an entry, which may be given in either triangle. */
export function trianglePosition(order: number, i: number, j: number): number {
  const col = Math.min(i, j);
  return col * order - triangleSize(col) + Math.max(i, j);
}
