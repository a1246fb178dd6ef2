import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';

/** The rest is left to Node, the caller's data and the answer. */
const SHARE_FOR_A_SOLVE = 0.75;

/** The least of Linux's `ulimit -v` and `ulimit -d`, in bytes. */
function resourceLimit(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'latin1');
    const stated = limits.matchAll(/^Max (?:address space|data size)\s+(\d+)/gm);
    return Math.min(...Array.from(stated, (match) => Number(match[1])));
  } catch {
    return Infinity;
  }
}

let cached = 0;

/** The default of `memoryLimit`. It follows the machine's memory, a container's limit and `ulimit`. */
export function defaultMemoryLimit(): number {
  cached ||= Math.floor(
    SHARE_FOR_A_SOLVE * Math.min(totalmem(), process.constrainedMemory() || Infinity, resourceLimit()),
  );
  return cached;
}
