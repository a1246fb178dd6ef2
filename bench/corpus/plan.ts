// Which problems a run takes, in which forms, and which failures it forgives.

import { DISGUISES } from '../judge/disguises.js';
import { INTEGER_SETS } from '../problems/corpus.js';
import { type Entry, entryId } from '../problems/entry.js';
import type { Form, Graded } from './check.js';

/** The problems that default options do not solve. Any other that is unsolved has been lost. */
const KNOWN_UNSOLVED: readonly string[] = [];

/** The largest problems of a quick run, by nonzeros or rows: as they are, in disguise, and with integers. */
const QUICK = { plain: 70_000, disguised: 3000, integer: 1500 };

/** A quick run stops a search here, which is the same on every machine, and judges its point and bound. */
export const QUICK_NODES = 2000;

/** The published counts disguise the problems below this many nonzeros. */
export const PUBLISHED_DISGUISED = 10_000;

/** The forms in which to solve a problem; none leaves it out. */
export type Plan = (entry: Entry) => Form[];

export const quickPlan: Plan = ({ set, nonzeros = 0, rows = 0 }) => {
  const size = Math.max(nonzeros, rows);
  if (INTEGER_SETS.includes(set)) return size <= QUICK.integer ? ['plain'] : [];
  if (size <= QUICK.disguised) return ['plain', ...DISGUISES];
  return size <= QUICK.plain ? ['plain'] : [];
};

export const publishedPlan: Plan = ({ set, nonzeros = 0, rows = 0 }) => {
  if (INTEGER_SETS.includes(set)) return [];
  const size = set === 'sdp' ? Math.max(nonzeros, rows) : nonzeros;
  return size < PUBLISHED_DISGUISED ? ['plain', ...DISGUISES] : ['plain'];
};

/** Whether default options should have solved a problem, and did not. A search may always meet its limit. */
export function isLost(result: Graded): boolean {
  const isExcused = INTEGER_SETS.includes(result.set) || KNOWN_UNSOLVED.includes(entryId(result));
  return result.form === 'plain' && result.grade !== 'solved' && !isExcused;
}
