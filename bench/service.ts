// What a service sees, each against the plain solve in the same run: npm run bench:service [-- --write]

import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { docsPath, fillSection, table } from './report/markdown.js';
import { batchTimes } from './service/batch.js';
import { callOverhead } from './service/call.js';
import type { Figure } from './service/figure.js';
import { memoryGrowth } from './service/memory.js';
import { longestPause } from './service/pause.js';
import { warmIterations } from './service/warm.js';

/** Memory goes first: what a large solve leaves to the allocator would hide a leak. */
const PARTS = [memoryGrowth, longestPause, batchTimes, warmIterations, callOverhead];

function row({ what, plain, measured, goal }: Figure): string[] {
  return [what, plain, measured, goal ? `${goal.text}: ${goal.met ? 'met' : '**missed**'}` : ''];
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: { write: { type: 'boolean' } } });
  const figures: Figure[] = [];
  for (const part of PARTS) figures.push(...(await part()));
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}.`;
  const text = `${table(['figure', 'plain `coneprog`', 'measured', 'goal'], figures.map(row))}\n\n${machine}`;
  console.log(text);
  if (values.write) fillSection(docsPath('service.md'), 'service', text);
  if (figures.some(({ goal }) => goal && !goal.met)) process.exitCode = 1;
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 2;
});
