// `npm run bench`: times the solver, in parts. docs/benchmarks.md has the method.

import { parseArgs } from 'node:util';
import { positive, runCommand, SELECTION_FLAGS, SELECTION_HELP, select } from './command.js';
import { baseline } from './parts/baseline.js';
import { control } from './parts/control.js';
import { correlation } from './parts/correlation.js';
import { holdings } from './parts/holdings.js';
import { integers } from './parts/integers.js';
import { million } from './parts/million.js';
import { models } from './parts/models.js';
import type { Part, Request } from './parts/part.js';
import { cones, peers, wasm } from './parts/peers.js';
import { phases } from './parts/phases.js';
import { stepSolvers } from './parts/step-solvers.js';
import { threads } from './parts/threads.js';
import { update } from './parts/update.js';
import { INTEGER_PEERS } from './peers/peers.js';
import { describeMachine } from './report/machine.js';
import { docsPath, duration, fillSection } from './report/markdown.js';

/** Each has a section of its name in docs/benchmarks.md. */
const PUBLISHED: Record<string, Part> = {
  peers,
  cones,
  correlation,
  wasm,
  integers,
  holdings,
  models,
  update,
  control,
  threads,
  million,
  'step-solvers': stepSolvers,
};

const PARTS: Record<string, Part> = { ...PUBLISHED, phases };

const HELP = `Usage: CONEPROG_CORPUS=FOLDER npm run bench -- [parts] [flags]

Parts, by default all but the last:
${Object.entries(PARTS)
  .map(([name, { summary }]) => `  ${name.padEnd(22)} ${summary}`)
  .join('\n')}

Flags:
${SELECTION_HELP}
  --budget SECONDS       for each part, which then takes its problems in a random order and says how many
  --max-time SECONDS     for one search over integers (60)
  --peers NAMES          for integers, only these of ${INTEGER_PEERS.map(({ name }) => name).join(', ')}
  --survey               only try the peers, by processor time, and cache how they fare; the machine may be busy
  --reuse                keep what the cache has: in a survey, and for the times of the integer peers
  --baseline FOLDER      instead of the parts, time this build against another built checkout
  --write                write each part's figures into docs/benchmarks.md`;

async function main(): Promise<boolean> {
  const { values: flags, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      ...SELECTION_FLAGS,
      budget: { type: 'string', default: 'Infinity' },
      'max-time': { type: 'string', default: '60' },
      peers: { type: 'string' },
      survey: { type: 'boolean' },
      reuse: { type: 'boolean', default: false },
      baseline: { type: 'string' },
      write: { type: 'boolean' },
      help: { type: 'boolean' },
    },
  });
  if (flags.help) {
    console.log(HELP);
    return true;
  }
  const chosenPeers = flags.peers?.split(',');
  checkNames('part', positionals, Object.keys(PARTS));
  checkNames(
    'peer for integers',
    chosenPeers ?? [],
    INTEGER_PEERS.map(({ name }) => name),
  );
  const [budget, maxTime] = [positive('--budget', flags.budget), positive('--max-time', flags['max-time'])];
  const names = positionals.length > 0 ? positionals : Object.keys(PUBLISHED);
  const parts = flags.baseline
    ? { baseline: baseline(flags.baseline) }
    : Object.fromEntries(names.map((name) => [name, PARTS[name]]));
  const entries = select(flags);
  if (!process.env.CONEPROG_CORPUS)
    console.log('CONEPROG_CORPUS is not set, so the public problems are left out.');

  const failed: string[] = [];
  for (const [name, part] of Object.entries(parts)) {
    const start = performance.now();
    const request: Request = {
      entries: entries.filter(({ set }) => part.sets?.includes(set)),
      deadline: start + 1000 * budget,
      maxTime,
      peers: chosenPeers,
      reuse: flags.reuse,
    };
    if (flags.survey && !part.survey) continue;
    console.log(`\n== ${name}: ${part.summary}\n`);
    try {
      if (part.sets && request.entries.length === 0)
        console.log(`No problem of ${part.sets.join(', ')} is chosen.`);
      else if (flags.survey) await part.survey?.(request);
      else report(name, await part.run(request), flags.write);
    } catch (error) {
      // The parts that follow do not depend on this one.
      console.error(error);
      failed.push(name);
    }
    console.log(`\n${name} took ${duration((performance.now() - start) / 1000)}`);
  }
  if (failed.length > 0) console.error(`\nThese parts did not finish: ${failed.join(', ')}`);
  return failed.length === 0;
}

function checkNames(what: string, names: string[], known: string[]): void {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new Error(`there is no ${what} "${unknown}"; they are ${known.join(', ')}`);
}

function report(name: string, section: string, write = false): void {
  console.log(`\n${section}`);
  if (!write || !(name in PUBLISHED)) return;
  fillSection(docsPath('benchmarks.md'), name, section);
  fillSection(docsPath('benchmarks.md'), 'machine', describeMachine());
}

void runCommand(main);
