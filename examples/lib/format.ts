/** Writes 0.1234 as "12.34%". */
export function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(2)}%`;
}

/** Writes a vector as "(1.0000, 2.5000)". */
export function tuple(values: number[]): string {
  return `(${values.map((value) => value.toFixed(4)).join(', ')})`;
}
