// The worker's side of protocol.ts, for the solvers that run in Node.

import { once } from 'node:events';
import { readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Worker } from 'node:worker_threads';
import { type Figures, type Job, REPLY_DESCRIPTOR } from './protocol.js';

/** Seconds that a process loses at least when another has its core. Processor time is too rough to tell less. */
const TIME_SLICE = 1e-3;

const deadline = new Float64Array(new SharedArrayBuffer(8)).fill(Infinity);

/** Replies to each request until standard input ends. */
export async function serve<Request extends Job>(
  handle: (request: Request) => Promise<unknown>,
): Promise<void> {
  const watchdog = new Worker(join(__dirname, 'watchdog.ts'), {
    workerData: deadline,
    execArgv: ['--require', require.resolve('tsx/cjs')],
  });
  await once(watchdog, 'message');
  writeSync(REPLY_DESCRIPTOR, 'ready\n');
  for await (const line of createInterface(process.stdin)) {
    writeSync(REPLY_DESCRIPTOR, `${JSON.stringify(await handle(JSON.parse(line)))}\n`);
  }
  await watchdog.terminate();
}

/** Makes a job's runs within its limit, and returns the value and the figures of the fastest. */
export async function measure<T>(
  job: Job,
  solve: () => T | Promise<T>,
): Promise<{ value: T } & Omit<Figures, 'iterations'>> {
  const baseline = job.memory ? resetPeak() : undefined;
  const start = processorSeconds();
  deadline[0] = start + job.limit;
  try {
    let best = await timed(solve);
    for (let run = 1; run < job.runs; run++) {
      const next = await timed(solve);
      if (next.seconds < best.seconds) best = next;
    }
    const bytes = baseline === undefined ? undefined : peakBytes() - baseline;
    return { ...best, processorSeconds: (processorSeconds() - start) / job.runs, bytes };
  } finally {
    deadline[0] = Infinity;
  }
}

/** Times a call by the clock, or by the processor time where other processes clearly took some of that. */
async function timed<T>(call: () => T | Promise<T>): Promise<{ value: T; seconds: number }> {
  const used = processorSeconds();
  const start = performance.now();
  const returned = call();
  const value = returned instanceof Promise ? await returned : returned;
  const elapsed = (performance.now() - start) / 1000;
  const own = processorSeconds() - used;
  return { value, seconds: own < elapsed - TIME_SLICE ? own : elapsed };
}

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function peakBytes(): number {
  return 1024 * Number.parseInt(readFileSync('/proc/self/status', 'utf8').split('VmHWM:')[1], 10);
}

/** Lowers the recorded peak of resident memory to the present size, and returns it. */
function resetPeak(): number {
  globalThis.gc?.();
  writeFileSync('/proc/self/clear_refs', '5');
  return peakBytes();
}
