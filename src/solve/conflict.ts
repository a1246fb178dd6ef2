/** Finds constraints that cannot hold together. The search itself is crates/coneprog/src/conflict. */

import { ConeprogError } from '../errors.js';
import type { Settings } from '../options/settings.js';
import type { IntegerOptions } from '../options/types.js';
import { coneCount } from '../problem/conics.js';
import { HEADER_LENGTH, Packer } from '../problem/packer.js';
import type { AnyProblem } from '../problem/types.js';
import type { Outline } from '../problem/write.js';
import { addon } from './addon.js';
import { Answer, STATUSES } from './answer.js';
import { Job } from './job.js';
import { packRequest, type Request } from './request.js';
import type { Conflict } from './types.js';
import { runHere } from './watcher.js';

/** The kinds of constraint, in the native solver's order. */
const KINDS = ['lower', 'upper', 'ineqlin', 'eqlin', 'soc', 'cones'] as const;

/** Each constraint's group, or −1 if it is always kept. `cones` has one for each single cone. */
export type Groups = Record<(typeof KINDS)[number], Int32Array>;

/** Groups that cannot hold together with the constraints that are always kept, in rising order. */
export interface GroupConflict {
  groups: number[];
  minimal: boolean;
}

/** The positions in the header of an answer, after its status. The groups follow the header. */
const MINIMAL = 1;
const COUNT = 2;

/** The number of constraints of each kind, with so many for `cones`. */
function counts({ variables, inequalities, equalities, cones }: Outline, conics: number): number[] {
  return [variables, variables, inequalities, equalities, cones, conics];
}

function total(numbers: number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0);
}

/** A group for each constraint and each entry of `cones`, numbered through the kinds. */
function ownGroups(outline: Outline): Int32Array {
  const others = total(counts(outline, 0));
  const groups = new Int32Array(others + total(outline.conics.map(coneCount))).map((_, i) => i);
  let at = others;
  for (const [entry, conic] of outline.conics.entries()) {
    groups.fill(others + entry, at, at + coneCount(conic));
    at += coneCount(conic);
  }
  return groups;
}

function joinedGroups(groups: Groups, outline: Outline): Int32Array {
  const sizes = counts(outline, total(outline.conics.map(coneCount)));
  const joined = new Int32Array(total(sizes));
  let at = 0;
  for (const [k, kind] of KINDS.entries()) {
    if (groups[kind].length !== sizes[k]) {
      throw new ConeprogError(
        'INTERNAL',
        `groups.${kind} has ${groups[kind].length} entries for ${sizes[k]} constraints`,
      );
    }
    joined.set(groups[kind], at);
    at += sizes[k];
  }
  return joined;
}

function undecided(status: (typeof STATUSES)[number], { maxTime }: Settings): ConeprogError {
  const lead = 'could not decide whether the problem is feasible';
  const limits: Partial<Record<typeof status, string>> = {
    'time-limit': `within maxTime (${maxTime} s); try a higher one`,
    'iteration-limit': 'within maxIterations; try a higher one',
    'node-limit': 'within maxNodes; try a higher one',
    stopped: 'before it was stopped on request',
  };
  if (limits[status]) return new ConeprogError('INVALID_OPTION', `${lead} ${limits[status]}`);
  const cause = 'it lies too close to the edge of feasibility for these tolerances';
  return new ConeprogError(
    'INVALID_ARGUMENT',
    `${lead}: ${cause}. Try bounding the variables, or looser tolerances`,
  );
}

function readGroups(answer: Float64Array, { settings }: Request): GroupConflict | null {
  const status = STATUSES[answer[Answer.status]];
  if (status === 'optimal') return null;
  if (status !== 'infeasible') throw undecided(status, settings);
  const groups = Array.from(answer.subarray(HEADER_LENGTH, HEADER_LENGTH + answer[COUNT]));
  return { groups, minimal: answer[MINIMAL] === 1 };
}

/** Reads a conflict among `ownGroups`. */
function readConflict(answer: Float64Array, request: Request): Conflict | null {
  const found = readGroups(answer, request);
  if (found === null) return null;
  const { outline } = request;
  let end = 0;
  const [lower, upper, ineqlin, eqlin, soc, cones] = counts(outline, outline.conics.length).map((count) => {
    const first = end;
    end += count;
    return found.groups.filter((group) => group >= first && group < end).map((group) => group - first);
  });
  return {
    ineqlin,
    eqlin,
    lower,
    upper,
    soc,
    ...(outline.conics.length > 0 && { cones }),
    minimal: found.minimal,
  };
}

/** A table for each of hundreds of solves would help nobody, nor would the points of parts of the problem. */
function packQuietly(packer: Packer, problem: unknown, options: unknown): Request {
  const request = packRequest(packer, problem, options);
  return { ...request, settings: { ...request.settings, display: 'off', onProgress: undefined } };
}

/** How a search groups the constraints, and what it makes of the answer. */
interface Grouping<Found> {
  groups(outline: Outline): Int32Array;
  read(answer: Float64Array, request: Request): Found;
}

const BY_CONSTRAINT: Grouping<Conflict | null> = { groups: ownGroups, read: readConflict };

function byGroups(groups: Groups): Grouping<GroupConflict | null> {
  return { groups: (outline) => joinedGroups(groups, outline), read: readGroups };
}

function searchHere<Found>(problem: unknown, options: unknown, grouping: Grouping<Found>): Found {
  const packer = Packer.take();
  const request = packQuietly(packer, problem, options);
  const groups = grouping.groups(request.outline);
  runHere(request, (report) => addon().findConflict(packer.ints, packer.floats, groups, report));
  const found = grouping.read(packer.floats, request);
  packer.release();
  return found;
}

/** Apart from its caller, whose variables would hold a large packer for as long as the search runs. */
function addSearch(job: Job, problem: unknown, options: unknown, grouping: Grouping<unknown>): void {
  const packer = Packer.take();
  const request = packQuietly(packer, problem, options);
  job.addConflict(packer, grouping.groups(request.outline), request);
  packer.release();
}

async function searchOnPool<Found>(
  problem: unknown,
  options: unknown,
  grouping: Grouping<Found>,
): Promise<Found> {
  const job = new Job(false);
  try {
    addSearch(job, problem, options, grouping);
    return (await job.run(grouping.read))[0];
  } finally {
    job.close();
  }
}

/**
 * Finds constraints that cannot hold together, or returns `null` if the problem is feasible. Integer variables
 * stay integer. At `maxTime` it returns the smallest conflict found so far.
 *
 * @throws {ConeprogError} if the problem is malformed, or if it cannot be decided whether it is feasible.
 * @example
 * findConflict({ f: [0, 0], A: [[1, 1]], b: [1], lb: [2, 0] }); // ineqlin: [0], lower: [0, 1], minimal: true
 */
export function findConflict(problem: AnyProblem, options?: IntegerOptions | null): Conflict | null {
  return searchHere(problem, options, BY_CONSTRAINT);
}

/** Like `findConflict`, but works on the package's own threads. Every failure is a rejection. */
export function findConflictAsync(
  problem: AnyProblem,
  options?: IntegerOptions | null,
): Promise<Conflict | null> {
  return searchOnPool(problem, options, BY_CONSTRAINT);
}

/** Like `findConflict`, but keeps or drops each group of constraints as a whole. It serves the models. */
export function findGroupConflict(
  problem: AnyProblem,
  groups: Groups,
  options?: IntegerOptions | null,
): GroupConflict | null {
  return searchHere(problem, options, byGroups(groups));
}

/** Like `findGroupConflict`, but works on the package's own threads. */
export function findGroupConflictAsync(
  problem: AnyProblem,
  groups: Groups,
  options?: IntegerOptions | null,
): Promise<GroupConflict | null> {
  return searchOnPool(problem, options, byGroups(groups));
}
