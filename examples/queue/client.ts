// The producer's side of the queue: a solve on some other machine, as a promise.
import { randomUUID } from 'node:crypto';
import { Queue, QueueEvents } from 'bullmq';
import type { Problem, Result } from 'coneprog';
import { QUEUE, type SolveProgress, type SolveRequest } from './protocol.js';

/** Time for an answer that was ready at the deadline to come back. */
const GRACE_MS = 5000;
/** How long Redis keeps a finished job. */
const KEEP_SECONDS = 3600;

export class SolveClient {
  readonly #queue: Queue<SolveRequest, Result>;
  readonly #events: QueueEvents;
  readonly #watchers = new Map<string, ((progress: SolveProgress) => void) | undefined>();

  constructor(redisUrl: string) {
    const connection = { url: redisUrl };
    this.#queue = new Queue(QUEUE, { connection });
    this.#events = new QueueEvents(QUEUE, { connection });
    this.#events.on('progress', ({ jobId, data }) => this.#watchers.get(jobId)?.(data as SolveProgress));
    // Each job that is awaited adds a listener.
    this.#queue.setMaxListeners(0);
  }

  /** Resolves with a worker's result. Rejects if the job fails for good, or if no answer comes in time. */
  async solve(
    problem: Problem,
    seconds: number,
    onProgress?: (progress: SolveProgress) => void,
  ): Promise<Result> {
    const request = { problem, deadline: Date.now() + 1000 * seconds };
    const jobId = randomUUID();
    this.#watchers.set(jobId, onProgress);
    try {
      await this.#events.waitUntilReady();
      const job = await this.#queue.add('solve', request, {
        jobId,
        attempts: 3,
        backoff: { type: 'exponential', delay: 500 },
        removeOnComplete: { age: KEEP_SECONDS },
        removeOnFail: { age: KEEP_SECONDS },
      });
      return await job.waitUntilFinished(this.#events, 1000 * seconds + GRACE_MS);
    } finally {
      this.#watchers.delete(jobId);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.#queue.close(), this.#events.close()]);
  }
}
