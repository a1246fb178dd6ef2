// What a service sees, each against the plain solve in the same run:
//
//   npm run bench:service [-- --write | PART…]

import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { runCommand } from './command.js';
import { docsPath, fillSection, table } from './report/markdown.js';
import { batchTimes } from './service/batch.js';
import { callOverhead } from './service/call.js';
import type { Figure } from './service/figure.js';
import { memoryGrowth } from './service/memory.js';
import { longestPause } from './service/pause.js';

/** Memory goes first: what a large solve leaves to the allocator would hide a leak. */
const PARTS: Record<string, () => Figure[] | Promise<Figure[]>> = {
  memory: memoryGrowth,
  pause: longestPause,
  batch: batchTimes,
  call: callOverhead,
};

async function main(): Promise<boolean> {
  const { values, positionals } = parseArgs({
    options: { write: { type: 'boolean' } },
    allowPositionals: true,
  });
  const known = Object.keys(PARTS);
  if (positionals.some((part) => !known.includes(part))) throw new Error(`the parts are ${known.join(', ')}`);
  if (values.write && positionals.length > 0) throw new Error('--write needs every part');
  const figures: Figure[] = [];
  for (const part of positionals.length > 0 ? positionals : known) figures.push(...(await PARTS[part]()));
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}.`;
  const rows = figures.map(({ what, plain, measured }) => [what, plain, measured]);
  const text = `${table(['figure', 'plain `coneprog`', 'measured'], rows)}\n\n${machine}`;
  console.log(text);
  if (values.write) fillSection(docsPath('service.md'), 'service', text);
  return true;
}

void runCommand(main);
