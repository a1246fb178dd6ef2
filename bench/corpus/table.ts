// The solved counts, ours beside the peers', as docs/verdicts.md shows them.

import { NATIVE } from '../parts/survey.js';
import { entryId } from '../problems/entry.js';
import { code, table } from '../report/markdown.js';
import type { Graded } from './check.js';
import { count, type Goal } from './goals.js';

/** A goal and the grades of its problems. */
export interface Outcome {
  goal: Goal;
  results: Graded[];
}

const PEERS = { Clarabel: 'clarabel', ECOS: 'ecos', QOCO: 'qoco' };

const METHOD = `coneprog runs once, with default options, and must report the right flag. A peer counts if its numbers pass at any
tolerance from 1e-6 to 1e-10, whatever status it reports, within ${NATIVE.limit} s a run; Clarabel with either back end. ECOS takes no
quadratic objective. QOCO is not run on cones of 3,000 rows or more; it never reports infeasibility, but counts where its
last multipliers make a certificate. \`npm run corpus -- --write\` makes these tables.`;

export function countsTables(outcomes: Outcome[]): string {
  const isDefault = ({ goal }: Outcome): boolean => Object.keys(goal.variant).length === 0;
  const defaults = outcomes.filter(isDefault).map(({ goal, results }) => {
    const { total, solved, wrong } = count(results);
    return [
      setNames(goal),
      total,
      solved,
      wrong,
      ...Object.values(PEERS).map((peer) => solvedBy(peer, results)),
    ];
  });
  const variants = outcomes
    .filter((outcome) => !isDefault(outcome))
    .map(({ goal, results }) => {
      const { total, solved, refused, wrong } = count(results);
      return [goal.title, setNames(goal), total, solved, refused, wrong];
    });
  return [
    table(['set', 'problems', 'coneprog solves', 'wrong answers', ...Object.keys(PEERS)], defaults),
    METHOD,
    table(['coneprog with', 'sets', 'problems', 'solved', 'refused', 'wrong answers'], variants),
  ].join('\n\n');
}

function setNames(goal: Goal): string {
  return goal.sets.map(code).join(', ');
}

function solvedBy(solver: string, results: Graded[]): number {
  const surveys = NATIVE.surveys.byId();
  return results.filter((result) =>
    surveys.get(entryId(result))?.findings.some(({ peer }) => peer.startsWith(solver)),
  ).length;
}
