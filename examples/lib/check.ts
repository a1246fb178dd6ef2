import assert from 'node:assert/strict';

/** Fails unless `actual` is within `tolerance` × (1 + |expected|) of `expected`. */
export function assertClose(actual: number, expected: number, tolerance = 1e-5): void {
  const close = Math.abs(actual - expected) <= tolerance * (1 + Math.abs(expected));
  assert.ok(close, `expected ${expected}, but got ${actual}`);
}

/** Fails if `actual` passes `limit` by more than `tolerance` × (1 + |limit|). */
export function assertAtMost(actual: number, limit: number, tolerance = 1e-5): void {
  const within = actual - limit <= tolerance * (1 + Math.abs(limit));
  assert.ok(within, `expected at most ${limit}, but got ${actual}`);
}
