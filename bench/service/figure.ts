import type { Result } from 'coneprog';

/** One row of the table. */
export interface Figure {
  what: string;
  plain: string;
  measured: string;
}

/** A figure means nothing unless its problems were solved. */
export function solved(result: Result): Result & { status: 'optimal' } {
  if (result.status !== 'optimal') throw new Error(`a problem was not solved: ${result.output.message}`);
  return result;
}

export async function secondsOf(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
