import { ConeprogError } from '../errors.js';
import { defaultSettings, setOptions } from '../options/settings.js';
import type { AllOptions, IntegerOptions, Options } from '../options/types.js';
import { wrongType } from '../problem/lists.js';
import { Packer } from '../problem/packer.js';
import type { AnyProblem, ContinuousProblem, IntegerProblem, Problem } from '../problem/types.js';
import { unpackAnswer } from './answer.js';
import { inBatch, Job } from './job.js';
import { packRequest } from './request.js';
import type { IntegerResult, Result } from './types.js';

function addAll(job: Job, problems: Iterable<unknown>, options: AllOptions): void {
  // `memoryLimit` is about one solve, so a small one does not limit the length of a batch.
  let room = Math.max(options.memoryLimit ?? 0, defaultSettings().memoryLimit);
  let index = 0;
  const packer = Packer.take();
  for (const problem of problems) {
    try {
      const request = packRequest(packer, problem, options);
      room -= packer.copyBytes();
      if (room < 0) {
        throw new ConeprogError('MEMORY_LIMIT', 'the batch no longer fits in memory; solve it in parts');
      }
      job.addProblem(packer, request);
    } catch (error) {
      throw error instanceof ConeprogError ? inBatch(error, index) : error;
    }
    index++;
  }
  packer.release();
}

/**
 * Solves many problems on all cores, and gives their results in order. `options` are laid over each
 * problem's own. All are copied and checked before any is solved: a malformed one rejects the batch with a
 * `ConeprogError` whose `index` is its position.
 */
export function coneprogBatch(
  problems: Iterable<ContinuousProblem>,
  options?: Options | null,
): Promise<Result[]>;
/** Solves many problems with integer variables on all cores, and gives their results in order. */
export function coneprogBatch(
  problems: Iterable<IntegerProblem>,
  options?: IntegerOptions | Options | null,
): Promise<IntegerResult[]>;
/** Solves many problems, with and without integer variables, on all cores, and gives their results in order. */
export function coneprogBatch(
  problems: Iterable<AnyProblem>,
  options?: IntegerOptions | null,
): Promise<(Result | IntegerResult)[]>;
/** Solves many problems on all cores, and gives their results in order. */
export function coneprogBatch(problems: Iterable<Problem>, options?: Options | null): Promise<Result[]>;
export async function coneprogBatch(
  problems: Iterable<AnyProblem>,
  options?: IntegerOptions | null,
): Promise<(Result | IntegerResult)[]> {
  if (typeof problems !== 'object' || typeof problems?.[Symbol.iterator] !== 'function') {
    throw wrongType('problems', problems, 'a list or another iterable of problems');
  }
  const shared: AllOptions = setOptions({}, options);
  if (shared.signal?.aborted) throw shared.signal.reason;
  const job = new Job(true);
  try {
    addAll(job, problems, shared);
    return await job.run(unpackAnswer);
  } finally {
    job.close();
  }
}
