// `npm run bench`: times the solver, in parts. docs/benchmarks.md has the method.

import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { runCommand, SELECTION_FLAGS, SELECTION_HELP, select } from './command.js';
import { growth } from './parts/growth.js';
import { memory } from './parts/memory.js';
import type { Part } from './parts/part.js';
import { peers, profilePlot, TIMED_SETS } from './parts/peers.js';
import { phases } from './parts/phases.js';
import { auto, stepSolvers } from './parts/step-solvers.js';
import { NATIVE, runSurvey, WASM } from './parts/survey.js';
import { describeMachine } from './report/machine.js';
import { docsPath, duration, fillSection } from './report/markdown.js';

const PARTS: Record<string, Part> = {
  peers,
  phases,
  memory,
  growth,
  'step-solvers': stepSolvers,
  auto,
};

const HELP = `Usage: CONEPROG_CORPUS=FOLDER npm run bench -- [parts] [flags]

Parts, by default all:
${Object.entries(PARTS)
  .map(([name, { summary }]) => `  ${name.padEnd(22)} ${summary}`)
  .join('\n')}

Flags:
${SELECTION_HELP}
  --write                write the parts' tables into docs/benchmarks.md
  --saved                measure nothing, and show the saved results
  --survey               find again which tolerance each peer needs on each problem, and measure nothing`;

async function main(): Promise<boolean> {
  const { values: flags, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      ...SELECTION_FLAGS,
      write: { type: 'boolean' },
      saved: { type: 'boolean' },
      survey: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (flags.help) {
    console.log(HELP);
    return true;
  }
  const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
  if (unknown)
    throw new Error(`there is no part "${unknown}"; the parts are ${Object.keys(PARTS).join(', ')}`);
  const entries = select(flags).filter(({ set }) => TIMED_SETS.includes(set));
  if (!process.env.CONEPROG_CORPUS)
    console.log('CONEPROG_CORPUS is not set, so the public problems are left out.');
  if (flags.survey) {
    for (const league of [NATIVE, WASM]) await runSurvey(league, entries, true);
    return true;
  }
  const failed: string[] = [];
  for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
    console.log(`\n== ${name}: ${PARTS[name].summary}\n`);
    const start = performance.now();
    try {
      if (!flags.saved) await PARTS[name].run(entries);
      const sections = PARTS[name].sections();
      for (const [section, text] of Object.entries(sections)) console.log(`\n${section}\n\n${text}`);
      if (flags.write) write(sections);
    } catch (error) {
      // The parts that follow do not depend on this one.
      console.error(error);
      failed.push(name);
    }
    if (!flags.saved) console.log(`\n${name} took ${duration((performance.now() - start) / 1000)}`);
  }
  if (failed.length > 0) console.error(`\nThese parts did not finish: ${failed.join(', ')}`);
  return failed.length === 0;
}

function write(sections: Record<string, string>): void {
  const page = docsPath('benchmarks.md');
  for (const [name, text] of Object.entries(sections)) fillSection(page, name, text);
  if ('peers' in sections) {
    writeFileSync(docsPath('images/performance-profile.svg'), profilePlot());
    fillSection(
      page,
      'profile',
      '![Performance profile of coneprog and the peers](images/performance-profile.svg)',
    );
    fillSection(page, 'machine', describeMachine());
  }
}

void runCommand(main);
