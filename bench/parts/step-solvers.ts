// What each step solver is for, and how near `auto` comes to the best of them.

import type { LinearSolver } from 'coneprog';
import { type Measurement, Results } from '../cache.js';
import { OurTrial } from '../ours/trial.js';
import { CONE_SETS } from '../problems/corpus.js';
import { type Entry, entryId } from '../problems/entry.js';
import { familyEntry } from '../problems/families.js';
import { code, duration, integer, NONE, ratio, table } from '../report/markdown.js';
import { geometricMean, known, worst } from '../report/statistics.js';
import { type Attempt, attempt, bestTime, fastest, inTurns, repeat, secondsOf } from '../timing.js';
import type { Part } from './part.js';

const NAMED: LinearSolver[] = ['augmented', 'schur', 'prodchol', 'normal', 'normal-dense'];
const LOW_RANK = 'lowrank';
const FAMILIES = ['dense-columns', 'large-cone'] as const;
const ROWS = [500, 5000, 50_000];
/** `normal` is run to the end up to this many rows. */
const NORMAL_ROWS = 5000;

/** A solver is stopped at this many times the best named time so far, but not before `MIN_TIME` seconds. */
const LOST_RACE = 1.1;
const MIN_TIME = 0.02;
/** Until a named solver has finished, each is stopped at this many times the time of `auto`. */
const HOPELESS = 5;
/** Seconds more, after which a solver is cut off inside its iteration. */
const GRACE = 0.3;
/** The solvers within this factor of the best are timed again, in turns with `auto`. */
const CONTENDER = 2;
/** The problems on which `auto` is this much slower than the best named solver are listed. */
const AUTO_TARGET = 1.3;

interface Race extends Measurement {
  auto: Attempt;
  named: Record<string, Attempt>;
}

const races = new Results<Race>('step-solvers');

export const stepSolvers: Part = {
  summary: 'the step solvers with dense columns and with one large cone, at three sizes',
  run: async () => {
    for (const family of FAMILIES) {
      for (const rows of ROWS) {
        await race(familyEntry(LOW_RANK, family, rows), NAMED.slice(0, rows <= NORMAL_ROWS ? 4 : 3));
      }
    }
  },
  sections: (): Record<string, string> =>
    races.all().some(({ set }) => set === LOW_RANK) ? { 'step-solvers': growthTable(races.byId()) } : {},
};

export const auto: Part = {
  summary: '`auto` against the best named step solver, on `socp` and `relaxed`',
  run: async (entries) => {
    for (const entry of entries.filter(({ set }) => CONE_SETS.includes(set))) await race(entry, []);
  },
  sections: (): Record<string, string> => (races.all().length > 0 ? { auto: autoTables(races.all()) } : {}),
};

/** Times `auto` and each named solver. Those not in `mustFinish` stop once they cannot be the best. */
async function race({ set, name, load }: Entry, mustFinish: LinearSolver[]): Promise<void> {
  using trial = new OurTrial(await load());
  const auto = await bestTime(trial.contestant({ threads: 1 }));
  const chosen = trial.lastLinearSolver;
  const named: Record<string, Attempt> = {};
  for (const linearSolver of NAMED.toSorted((a, b) => Number(b === chosen) - Number(a === chosen))) {
    const solve = trial.contestant({ threads: 1, linearSolver });
    const maxTime = Math.max(
      MIN_TIME,
      Math.min(LOST_RACE * secondsOf(fastest(named)), HOPELESS * secondsOf(auto)),
    );
    const first =
      mustFinish.includes(linearSolver) || maxTime === Infinity
        ? await attempt(solve)
        : await attempt(trial.contestant({ threads: 1, linearSolver, maxTime }), maxTime + GRACE);
    named[linearSolver] = await repeat(solve, first);
  }
  const contenders = NAMED.filter(
    (solver) => secondsOf(named[solver]) <= CONTENDER * secondsOf(fastest(named)),
  );
  await inTurns([
    { solve: trial.contestant({ threads: 1 }), best: auto },
    ...contenders.map((linearSolver) => ({
      solve: trial.contestant({ threads: 1, linearSolver }),
      best: named[linearSolver],
    })),
  ]);
  races.save({ set, name, auto, named });
  const figures = Object.entries({ auto, ...named }).map(
    ([solver, result]) => `${solver} ${duration(secondsOf(result))}`,
  );
  console.log(`${entryId({ set, name }).padEnd(40)} ${figures.join(', ')}`);
}

function growthTable(byId: Map<string, Race>): string {
  const solvers = ['schur', 'prodchol', 'augmented', 'normal'];
  const rows = FAMILIES.flatMap((family) => {
    const sizes = ROWS.map((rows) => byId.get(entryId(familyEntry(LOW_RANK, family, rows))));
    return sizes.map((race, k) => {
      const cells = solvers.map((solver) => {
        const result = race?.named[solver];
        if (result?.outcome !== 'solved') return result?.reason ?? NONE;
        const growth = result.seconds / secondsOf(sizes[k - 1]?.named[solver]);
        return `${duration(result.seconds)}${growth > 0 ? ` (×${ratio(growth)})` : ''}`;
      });
      return [code(family), integer(ROWS[k]), ...cells, duration(secondsOf(race?.auto))];
    });
  });
  return table(['family', 'rows', ...solvers.map(code), code('auto')], rows);
}

function overBest({ auto, named }: Race): number {
  return secondsOf(auto) / secondsOf(fastest(named));
}

function autoTables(all: Race[]): string {
  const rows = [[LOW_RANK], CONE_SETS].flatMap((sets) => {
    const members = all.filter(({ set }) => sets.includes(set));
    const ratios = members.map(overBest);
    const wins = NAMED.map((solver) => members.filter(({ named }) => fastest(named)?.name === solver).length);
    const compared = `${known(ratios).length} of ${members.length}`;
    const row = [
      sets.map(code).join(', '),
      compared,
      ratio(geometricMean(ratios)),
      ratio(worst(ratios)),
      ...wins,
    ];
    return members.length > 0 ? [row] : [];
  });
  const misses = all
    .filter((race) => overBest(race) > AUTO_TARGET)
    .map((race) => {
      const lag = race.auto.outcome === 'solved' ? ratio(overBest(race)) : 'not solved';
      return `${code(entryId(race))} (${lag}, against \`${fastest(race.named)?.name}\`)`;
    });
  const header = [
    'sets',
    'compared',
    '`auto` over the best',
    'worst',
    ...NAMED.map((solver) => `${code(solver)} best`),
  ];
  return `${table(header, rows)}\n\nAbove ${AUTO_TARGET}: ${misses.join(', ') || 'none'}.`;
}
