// Solves the jobs of a Redis queue until it is told to stop. Run as many as you like, on any machine.
import { type Job, UnrecoverableError, Worker } from 'bullmq';
import { ConeprogError, coneprogAsync, type Result } from 'coneprog';
import { QUEUE, REDIS_URL, type SolveProgress, type SolveRequest } from './protocol.js';
import { cores, memory } from './resources.js';

/** How long a worker may be silent before its jobs go to another. */
const lockDuration = Number(process.env.LOCK_MS ?? 10_000);
/** A job beyond the pool's size would wait here, with its `maxTime` not yet running, and overrun its deadline. */
const concurrency = Math.min(Number(process.env.CONCURRENCY ?? Infinity), cores());
/** `memoryLimit` holds for one solve, so the jobs that run together each get a share. */
const memoryShare = Math.floor(memory() / concurrency);

async function solve(job: Job<SolveRequest>): Promise<Result> {
  const { problem, deadline } = job.data;
  const secondsLeft = (deadline - Date.now()) / 1000;
  if (secondsLeft <= 0) throw new UnrecoverableError('The deadline passed before the solve began.');
  try {
    // The solve is off the main thread, which stays free to renew the job's lock.
    // At the deadline it returns its best point, with the status 'time-limit'.
    return await coneprogAsync(problem, {
      maxTime: secondsLeft,
      memoryLimit: Math.min(memoryShare, problem.options?.memoryLimit ?? Infinity),
      onIteration: ({ iteration, fval }) => {
        const progress: SolveProgress = { worker: process.pid, iteration, fval };
        job.updateProgress(progress).catch(report);
      },
    });
  } catch (error) {
    // A malformed problem fails alike everywhere. One that is too large here may fit on another worker.
    if (error instanceof ConeprogError && error.code !== 'MEMORY_LIMIT') {
      throw new UnrecoverableError(`${error.code}: ${error.message}`);
    }
    throw error;
  }
}

function report(error: Error): void {
  console.error(`worker ${process.pid}: ${error.message || error}`);
}

const worker = new Worker(QUEUE, solve, {
  connection: { url: REDIS_URL },
  concurrency,
  lockDuration,
  stalledInterval: lockDuration,
  // A job that outlives this many dead workers is probably what kills them.
  maxStalledCount: 3,
});
worker.on('error', report);
worker.on('completed', (job, result) => console.log(`job ${job.id}: ${result.status}`));
worker.on('failed', (job, error) => console.log(`job ${job?.id} failed: ${error.message}`));
const capacity = `${concurrency} at once, ${Math.round(memoryShare / 1e6)} MB each`;
worker.waitUntilReady().then(() => console.log(`worker ${process.pid} is ready: ${capacity}`), report);

// Finish the jobs in hand and take no more. A second signal ends the process at once.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => worker.close());
