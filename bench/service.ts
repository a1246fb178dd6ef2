// What a service sees, each against the plain solve in the same run:
//
//   npm run bench:service [-- --write | PART…]

import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { runCommand } from './command.js';
import { docsPath, fillSection, NONE, table } from './report/markdown.js';
import { batchTimes } from './service/batch.js';
import { callOverhead } from './service/call.js';
import type { Figure } from './service/figure.js';
import { memoryGrowth } from './service/memory.js';
import { longestPause } from './service/pause.js';
import { warmIterations } from './service/warm.js';

/** Memory goes first: what a large solve leaves to the allocator would hide a leak. */
const PARTS: Record<string, () => Figure[] | Promise<Figure[]>> = {
  memory: memoryGrowth,
  pause: longestPause,
  batch: batchTimes,
  warm: warmIterations,
  call: callOverhead,
};

function row({ what, plain, measured, goal }: Figure): string[] {
  return [what, plain, measured, goal ? `${goal.text}: ${goal.met ? 'met' : '**missed**'}` : ''];
}

/** A part that fails leaves a row that says so, and the others still run. */
async function measure(part: string): Promise<Figure[]> {
  try {
    return await PARTS[part]();
  } catch (error) {
    console.error(error);
    return [
      { what: `The part "${part}"`, plain: NONE, measured: NONE, goal: { text: 'to run', met: false } },
    ];
  }
}

async function main(): Promise<boolean> {
  const { values, positionals } = parseArgs({
    options: { write: { type: 'boolean' } },
    allowPositionals: true,
  });
  const known = Object.keys(PARTS);
  if (positionals.some((part) => !known.includes(part))) throw new Error(`the parts are ${known.join(', ')}`);
  if (values.write && positionals.length > 0) throw new Error('--write needs every part');
  const figures: Figure[] = [];
  for (const part of positionals.length > 0 ? positionals : known) figures.push(...(await measure(part)));
  const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}.`;
  const text = `${table(['figure', 'plain `coneprog`', 'measured', 'goal'], figures.map(row))}\n\n${machine}`;
  console.log(text);
  if (values.write) fillSection(docsPath('service.md'), 'service', text);
  return figures.every(({ goal }) => goal?.met ?? true);
}

void runCommand(main);
