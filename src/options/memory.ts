import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';

/** The rest is left to Node, the caller's data and the answer. */
const SHARE_FOR_A_SOLVE = 0.75;

/** Linux's `ulimit -v` and `ulimit -d`, each with what the process has used of it. */
const RESOURCES = [
  [/^Max address space\s+(\d+)/m, /^VmSize:\s+(\d+) kB/m],
  [/^Max data size\s+(\d+)/m, /^VmData:\s+(\d+) kB/m],
];

/** The bytes that those limits leave. Node reserves about a gigabyte of addresses before it runs anything. */
function resourceLimit(): number {
  try {
    const [limits, status] = ['limits', 'status'].map((name) => readFileSync(`/proc/self/${name}`, 'latin1'));
    const left = RESOURCES.map(
      ([limit, used]) =>
        Number(limit.exec(limits)?.[1] ?? Infinity) - 1024 * Number(used.exec(status)?.[1] ?? 0),
    );
    return Math.min(...left);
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
