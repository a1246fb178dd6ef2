// `npm run corpus`: solves the public problems and judges every answer.

import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { positive, runCommand, SELECTION_FLAGS, SELECTION_HELP, select } from './command.js';
import { check, type Form, type Graded, type Setup } from './corpus/check.js';
import { isLost, type Plan, publishedPlan, QUICK_NODES, quickPlan } from './corpus/plan.js';
import { comparison, countsTable, resultLine } from './corpus/summary.js';
import { publishedCounts } from './corpus/table.js';
import { DISGUISES } from './judge/disguises.js';
import { CORPUS_SETS } from './problems/corpus.js';
import { docsPath, fillSection } from './report/markdown.js';

const HELP = `Usage: CONEPROG_CORPUS=FOLDER npm run corpus -- [flags]

${SELECTION_HELP}
  --quick                the smaller problems of each set, the smallest in disguise too, as in CI
  --disguise NAMES       ${DISGUISES.join(', ')}, or all
  --idle                 add bounds at 1e9 and a row at 1e8 that leave the optimum alone
  --seed TEXT            of the disguises' random numbers
  --options JSON         the solver's options, such as '{"polish":false}'; threads is 1 unless given
  --max-time SECONDS     of processor time for one solve, or a search's maxTime (60)
  --runs COUNT           solve each problem this often, for a steadier time
  --verbose              a line for every problem, not only for the failures
  --json FILE            save each problem's grade, iterations and processor time
  --against FILE         compare with a saved run
  --write                the continuous sets and their disguises, counted into docs/benchmarks.md

The exit status is 1 on a wrong answer, or if default options leave an undisguised continuous problem unsolved.`;

async function main(): Promise<boolean> {
  const { values: flags } = parseArgs({
    options: {
      ...SELECTION_FLAGS,
      quick: { type: 'boolean' },
      disguise: { type: 'string' },
      idle: { type: 'boolean' },
      seed: { type: 'string', default: '1' },
      options: { type: 'string' },
      'max-time': { type: 'string', default: '60' },
      runs: { type: 'string', default: '1' },
      verbose: { type: 'boolean' },
      json: { type: 'string' },
      against: { type: 'string' },
      write: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (flags.help) {
    console.log(HELP);
    return true;
  }
  const setup: Setup = {
    options: {
      threads: 1,
      ...(flags.quick && { maxNodes: QUICK_NODES }),
      ...JSON.parse(flags.options ?? '{}'),
    },
    seed: flags.seed,
    limit: positive('--max-time', flags['max-time']),
    runs: positive('--runs', flags.runs),
  };
  const plan = chosenPlan(flags);
  const earlier: Graded[] | undefined = flags.against
    ? JSON.parse(readFileSync(flags.against, 'utf8'))
    : undefined;

  const results: Graded[] = [];
  for (const entry of select(flags, CORPUS_SETS)) {
    const forms = plan(entry);
    if (forms.length === 0) continue;
    for await (const result of check(entry, forms, setup)) {
      results.push(result);
      if (flags.verbose || result.grade !== 'solved') console.log(resultLine(result));
    }
  }
  if (flags.json)
    writeFileSync(flags.json, `[\n${results.map((result) => JSON.stringify(result)).join(',\n')}\n]\n`);
  console.log(countsTable(results));
  if (earlier) console.log(`\n${comparison(results, earlier)}`);
  if (flags.write) fillSection(docsPath('benchmarks.md'), 'corpus', publishedCounts(results));
  return !results.some((result) => result.grade === 'wrong' || (!flags.options && isLost(result)));
}

function chosenPlan(flags: { quick?: boolean; write?: boolean; disguise?: string; idle?: boolean }): Plan {
  const forms = chosenForms(flags.disguise, flags.idle);
  if (flags.write) return publishedPlan;
  if (forms.length === 0) return flags.quick ? quickPlan : () => ['plain'];
  return (entry) => (flags.quick && quickPlan(entry).length === 0 ? [] : forms);
}

function chosenForms(disguises: string | undefined, idle = false): Form[] {
  const forms = (disguises?.split(',') ?? []).flatMap((name): Form[] => {
    const named = DISGUISES.filter((disguise) => name === 'all' || name === disguise);
    if (named.length === 0)
      throw new Error(`there is no disguise "${name}"; they are ${DISGUISES.join(', ')}`);
    return named;
  });
  if (idle) forms.push('idle');
  return forms;
}

void runCommand(main);
