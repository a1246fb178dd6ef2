// What the solver must reach on the public problems. A wrong answer anywhere misses a goal.

import { CONE_SETS } from '../problems/corpus.js';
import type { Graded, Variant } from './check.js';

/** The problems that default options do not solve. Any other that is unsolved has been lost. */
export const KNOWN_UNSOLVED: readonly string[] = [];

/** The share of some sets, less the problems refused, that must be solved in one variant. */
export interface Goal {
  title: string;
  variant: Variant;
  sets: string[];
  share: number;
}

export const GOALS: Goal[] = [
  { title: 'default options', variant: {}, sets: ['socp'], share: 1 },
  { title: 'default options', variant: {}, sets: ['relaxed'], share: 1 },
  { title: 'default options', variant: {}, sets: ['lp'], share: 1 },
  { title: 'default options', variant: {}, sets: ['qp'], share: 87 / 89 },
  { title: 'default options', variant: {}, sets: ['infeasible'], share: 17 / 18 },
  {
    title: 'variables, rows and cones rescaled by 10⁻³ to 10³',
    variant: { rescale: true },
    sets: ['relaxed', 'lp'],
    share: 0.9,
  },
  {
    title: 'idle bounds at 10⁹ and an idle row at 10⁸',
    variant: { idle: true },
    sets: ['relaxed', 'lp'],
    share: 1,
  },
  { title: 'tolerances of 1e-8', variant: { tolerance: 1e-8 }, sets: [...CONE_SETS, 'lp'], share: 0.9 },
  ...(['augmented', 'schur', 'prodchol', 'normal'] as const).map((linearSolver) => ({
    title: `\`linearSolver: '${linearSolver}'\``,
    variant: { linearSolver },
    sets: CONE_SETS,
    share: 0.9,
  })),
];

export type Counts = Record<Graded['grade'] | 'total', number>;

export function count(results: Graded[]): Counts {
  const counts = { total: results.length, solved: 0, unsolved: 0, wrong: 0, refused: 0 };
  for (const { grade } of results) counts[grade]++;
  return counts;
}

export function isMet(goal: Goal, { total, solved, wrong, refused }: Counts): boolean {
  const attempted = goal.variant.linearSolver === 'normal' ? total - refused : total;
  return wrong === 0 && solved / attempted >= goal.share;
}
