export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The ratios of two times that both exist. */
export function known(ratios: readonly number[]): number[] {
  return ratios.filter((ratio) => Number.isFinite(ratio) && ratio > 0);
}

/** Of the known ratios; NaN if there are none. */
export function geometricMean(ratios: readonly number[]): number {
  return Math.exp(sum(known(ratios).map(Math.log)) / known(ratios).length);
}

/** The geometric mean of times that are each shifted by a second, so that the shortest do not weigh most. */
export function shiftedMean(seconds: readonly number[]): number {
  return geometricMean(seconds.map((time) => time + 1)) - 1;
}

/** The largest known ratio; −Infinity if there is none. */
export function worst(ratios: readonly number[]): number {
  return Math.max(...known(ratios));
}
