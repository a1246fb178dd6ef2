/** The values of the functions of a symmetric matrix, which is given row after row. */

import type { Numbers } from '../graph/value.js';
import { largest } from './rules.js';

/** Each halving gains a bit, and the first interval is no wider than the matrix's order times its largest entry. */
const HALVINGS = 100;

/** Householder's reduction to a similar tridiagonal matrix, in place (Golub and Van Loan, section 8.3.1). */
function tridiagonalize(a: Float64Array, n: number): void {
  const v = new Float64Array(n);
  const w = new Float64Array(n);
  for (let k = 0; k < n - 2; k++) {
    let squares = 0;
    for (let i = k + 1; i < n; i++) {
      v[i] = a[i * n + k];
      squares += v[i] * v[i];
    }
    if (squares === 0) continue;
    const length = v[k + 1] < 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    const beta = 1 / (squares + length * v[k + 1]);
    v[k + 1] += length;
    let overlap = 0;
    for (let i = k + 1; i < n; i++) {
      let sum = 0;
      for (let j = k + 1; j < n; j++) sum += a[i * n + j] * v[j];
      w[i] = beta * sum;
      overlap += w[i] * v[i];
    }
    for (let i = k + 1; i < n; i++) w[i] -= 0.5 * beta * overlap * v[i];
    for (let i = k + 1; i < n; i++) for (let j = k + 1; j < n; j++) a[i * n + j] -= v[i] * w[j] + w[i] * v[j];
    a[(k + 1) * n + k] = -length;
  }
}

/** The largest eigenvalue of sign·A: the least t for which tI − sign·A has only positive pivots, by bisection. */
export function largestEigenvalue(entries: Numbers, sign: number): number {
  const n = Math.sqrt(entries.length);
  const size = largest(entries, Math.abs);
  if (size === 0) return 0;
  const a = Float64Array.from(entries, (entry) => (sign * entry) / size);
  tridiagonalize(a, n);
  const isAbove = (t: number): boolean => {
    let pivot = t - a[0];
    for (let i = 1; i < n && pivot > 0; i++) pivot = t - a[i * n + i] - a[i * n + i - 1] ** 2 / pivot;
    return pivot > 0;
  };
  let [low, high] = [-2 * n, 2 * n];
  for (let step = 0; step < HALVINGS; step++) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return size * low;
}

/** By Gaussian elimination, whose pivots are all positive just if the matrix is positive definite. */
export function logDeterminant(entries: Numbers): number {
  const n = Math.sqrt(entries.length);
  const a = Float64Array.from(entries);
  let sum = 0;
  for (let k = 0; k < n; k++) {
    const pivot = a[k * n + k];
    sum += Math.log(pivot);
    if (!(pivot > 0)) break;
    for (let i = k + 1; i < n; i++) {
      const factor = a[i * n + k] / pivot;
      for (let j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
    }
  }
  return sum;
}
