// What this process may use. A container's limits count, and Node 20 reports the whole machine's cores.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { posix } from 'node:path';

/** As in coneprog's default `memoryLimit`. The rest is left to Node, the jobs' data and the answers. */
const SHARE_FOR_SOLVES = 0.75;

function read(...path: string[]): string {
  try {
    return readFileSync(posix.join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** The CPU quota, in cores, of this process's control group and those above it, in either version of Linux's. */
export function cpuQuota(mount = '/sys/fs/cgroup', membership = read('/proc/self/cgroup')): number {
  const own = /^\d+:(?:\w+,)*cpu(?:,\w+)*:(\/.*)$/m.exec(membership) ?? /^0::(\/.*)$/m.exec(membership);
  let least = Infinity;
  for (let group = own?.[1] ?? '/'; ; group = posix.dirname(group)) {
    const old = ['quota', 'period'].map((name) => read(mount, 'cpu', group, `cpu.cfs_${name}_us`));
    const [quota, period] = (old[0] ? old : read(mount, group, 'cpu.max').split(' ')).map(Number);
    if (quota > 0 && period > 0) least = Math.min(least, quota / period);
    if (group === '/') return least;
  }
}

/** How many solves coneprog's pool runs at once. */
export function cores(): number {
  return Math.max(1, Math.floor(Math.min(availableParallelism(), cpuQuota())));
}

/** The bytes that all the solves may use together. */
export function memory(): number {
  return SHARE_FOR_SOLVES * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}
