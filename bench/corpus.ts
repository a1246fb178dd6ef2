// `npm run corpus`: solves the public problems and judges every answer.

import { parseArgs } from 'node:util';
import { type LinearSolver, optimoptions } from 'coneprog';
import { runCommand, SELECTION_FLAGS, SELECTION_HELP, select } from './command.js';
import { check, type Graded, type Variant } from './corpus/check.js';
import { count, GOALS, isMet, KNOWN_UNSOLVED } from './corpus/goals.js';
import { countsTables, type Outcome } from './corpus/table.js';
import { NATIVE, runSurvey } from './parts/survey.js';
import { CORPUS_SETS } from './problems/corpus.js';
import { type Entry, entryId } from './problems/entry.js';
import { docsPath, fillSection, table } from './report/markdown.js';

/** The largest problems of `--quick`. */
const QUICK_NONZEROS = 70_000;

const HELP = `Usage: CONEPROG_CORPUS=FOLDER npm run corpus -- [flags]

  --quick                only problems of at most ${QUICK_NONZEROS} nonzeros
${SELECTION_HELP}
  --rescale              multiply each variable, row and cone by a factor from 1e-3 to 1e3
  --idle                 add bounds at 1e9 and a row at 1e8 that leave the optimum alone
  --tolerance NUMBER     both tolerances, and the accuracy that the judge asks for
  --linear-solver NAME   the step solver
  --goals                run every variant, and check each count against its goal
  --write                --goals, and write the counts into docs/verdicts.md

The exit status is 1 on a wrong answer, a missed goal, or a problem that default options no longer solve.`;

async function main(): Promise<boolean> {
  const { values: flags } = parseArgs({
    options: {
      ...SELECTION_FLAGS,
      quick: { type: 'boolean' },
      rescale: { type: 'boolean' },
      idle: { type: 'boolean' },
      tolerance: { type: 'string' },
      'linear-solver': { type: 'string' },
      goals: { type: 'boolean' },
      write: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (flags.help) {
    console.log(HELP);
    return true;
  }
  const variant: Variant = {
    rescale: flags.rescale,
    idle: flags.idle,
    tolerance: flags.tolerance === undefined ? undefined : Number(flags.tolerance),
    linearSolver: flags['linear-solver'] as LinearSolver | undefined,
  };
  // The package's own check words the error for a bad value.
  optimoptions('coneprog', 'ConstraintTolerance', variant.tolerance, 'LinearSolver', variant.linearSolver);
  const varied = Object.values(variant).some((value) => value !== undefined);
  if ((flags.goals || flags.write) && varied)
    throw new Error('--goals and --write choose the variants themselves');
  if (flags.write && (flags.quick || flags.set || flags.name))
    throw new Error('--write needs all the problems');

  const entries = select(flags, CORPUS_SETS).filter(
    ({ nonzeros = 0 }) => !flags.quick || nonzeros <= QUICK_NONZEROS,
  );
  if (flags.goals || flags.write) return checkGoals(entries, flags.write === true);
  const results = await check(entries, variant);
  summarise(results);
  const isLost = (result: Graded): boolean =>
    !varied && result.grade !== 'solved' && !KNOWN_UNSOLVED.includes(entryId(result));
  return !results.some((result) => result.grade === 'wrong' || isLost(result));
}

async function checkGoals(entries: Entry[], write: boolean): Promise<boolean> {
  if (write) await runSurvey(NATIVE, entries);
  const outcomes: Outcome[] = [];
  for (const goal of GOALS) {
    const chosen = entries.filter(({ set }) => goal.sets.includes(set));
    if (chosen.length === 0) continue;
    console.log(`\n${goal.sets.join(', ')}: ${goal.title}`);
    outcomes.push({ goal, results: await check(chosen, goal.variant) });
    // After each goal, so that a run that is cut short keeps what it has.
    if (write) fillSection(docsPath('verdicts.md'), 'corpus', countsTables(outcomes));
  }
  console.log();
  for (const { goal, results } of outcomes) {
    const counts = count(results);
    const verdict = isMet(goal, counts) ? 'met   ' : 'MISSED';
    console.log(
      `${verdict} ${goal.sets.join(', ')}: ${goal.title}: ${counts.solved} of ${counts.total} solved`,
    );
    listFailures(results, '         ');
  }
  return outcomes.every(({ goal, results }) => isMet(goal, count(results)));
}

function summarise(results: Graded[]): void {
  const rows = [...new Set(results.map(({ set }) => set))].map((set) => {
    const { total, solved, unsolved, refused, wrong } = count(results.filter((result) => result.set === set));
    return [set, total, solved, unsolved, refused, wrong];
  });
  console.log(`\n${table(['set', 'problems', 'solved', 'unsolved', 'refused', 'wrong'], rows)}\n`);
  listFailures(results, '');
}

function listFailures(results: Graded[], indent: string): void {
  for (const result of results.filter(({ grade }) => grade !== 'solved')) {
    console.log(`${indent}${result.grade} ${entryId(result)}: ${result.reason}`);
  }
}

void runCommand(main);
