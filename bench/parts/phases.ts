// Where a solve's time goes, and what a second thread gains where that is the factorisation.

import { type Measurement, Results } from '../cache.js';
import type { OurFigures, Phases } from '../ours/protocol.js';
import { OurTrial } from '../ours/trial.js';
import { type Entry, entryId } from '../problems/entry.js';
import { code, duration, percent, ratio, table } from '../report/markdown.js';
import { sum } from '../report/statistics.js';
import { attempt, FULL_LIMIT, inTurns, repeatsAfter, secondsOf } from '../timing.js';
import type { Part } from './part.js';

/** The factorisation dominates a solve if it has this share of it, and this many seconds. */
const [DOMINANT_SHARE, DOMINANT_SECONDS] = [0.5, 0.1];
/** This many of the longest solves have a row of their own. */
const LONGEST = 8;
const PHASES: (keyof Phases)[] = [
  'packing',
  'transfer',
  'presolve',
  'ordering',
  'factor',
  'solve',
  'cones',
  'check',
  'unpacking',
];

interface Profile extends Measurement {
  seconds: number;
  iterations: number;
  phases: Phases;
  /** With one thread and with two, where the factorisation dominates. */
  byThreads?: number[];
}

const profiles = new Results<Profile>('phases');

export const phases: Part = {
  summary: 'the share of each phase of a solve, and the gain from a second thread',
  run,
  sections: (): Record<string, string> => {
    const all = profiles.all();
    return all.length > 0 ? { phases: phaseTable(all), 'two-threads': threadTable(all) } : {};
  },
};

async function run(entries: Entry[]): Promise<void> {
  for (const { set, name, load } of entries) {
    const id = entryId({ set, name }).padEnd(40);
    using trial = new OurTrial(await load());
    const single = await profile(trial);
    if (!single?.phases) {
      console.log(`${id} did not finish`);
      continue;
    }
    const { seconds, iterations, phases } = single;
    const dominates = phases.factor >= Math.max(DOMINANT_SECONDS, DOMINANT_SHARE * seconds);
    const byThreads = dominates ? await timeThreads(trial) : undefined;
    profiles.save({ set, name, seconds, iterations, phases, byThreads });
    const split = PHASES.map((phase) => `${phase} ${percent(share(phases, phase))}`).join(', ');
    console.log(`${id} ${duration(seconds).padEnd(8)} ${`(${iterations})`.padEnd(5)} ${split}`);
  }
}

/** The fastest of a few profiled solves with default tolerances. */
async function profile(trial: OurTrial): Promise<OurFigures | undefined> {
  const solve = async (runs: number): Promise<OurFigures | undefined> => {
    const run = await trial.solve({ threads: 1 }, { limit: FULL_LIMIT, runs }, 'profile');
    return typeof run === 'string' || 'code' in run ? undefined : run;
  };
  const first = await solve(1);
  const repeats = first ? repeatsAfter(first.seconds) : 0;
  return repeats > 0 ? solve(repeats) : first;
}

async function timeThreads(trial: OurTrial): Promise<number[]> {
  const entrants = [];
  for (const threads of [1, 2]) {
    const solve = trial.contestant({ threads });
    entrants.push({ solve, best: await attempt(solve) });
  }
  await inTurns(entrants);
  return entrants.map(({ best }) => secondsOf(best));
}

function share(phases: Phases, phase: keyof Phases): number {
  return phases[phase] / sum(PHASES.map((each) => phases[each]));
}

function phaseTable(all: Profile[]): string {
  const row = (title: string, members: Profile[]): (string | number)[] => {
    const mean = (figure: (profile: Profile) => number): number => sum(members.map(figure)) / members.length;
    const shares = PHASES.map((phase) => percent(mean(({ phases }) => share(phases, phase))));
    return [code(title), Math.round(mean(({ iterations }) => iterations)), ...shares];
  };
  const sets = [...new Set(all.map(({ set }) => set))];
  const longest = all.toSorted((a, b) => b.seconds - a.seconds).slice(0, LONGEST);
  return table(
    ['set or problem', 'iterations', ...PHASES],
    [
      ...sets.map((set) =>
        row(
          set,
          all.filter((profile) => profile.set === set),
        ),
      ),
      ...longest.map((profile) => row(entryId(profile), [profile])),
    ],
  );
}

function threadTable(all: Profile[]): string {
  const rows = all.flatMap(({ phases, byThreads, ...problem }) => {
    if (!byThreads) return [];
    const [one, two] = byThreads;
    return [
      [
        code(entryId(problem)),
        percent(share(phases, 'factor')),
        duration(one),
        duration(two),
        ratio(one / two),
      ],
    ];
  });
  if (rows.length === 0) return 'The factorisation dominates none of the problems.';
  return table(['problem', 'factorisation', 'one thread', 'two threads', 'speed-up'], rows);
}
