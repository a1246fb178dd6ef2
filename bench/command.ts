// What `npm run corpus` and `npm run bench` share.

import { CORPUS_SETS, corpusEntries } from './problems/corpus.js';
import type { Entry } from './problems/entry.js';
import { familyEntries } from './problems/families.js';
import { closeWorkers } from './workers/worker-process.js';

/** The flags that choose problems, for `parseArgs`. */
export const SELECTION_FLAGS = {
  set: { type: 'string', multiple: true },
  name: { type: 'string', multiple: true },
  'max-nonzeros': { type: 'string' },
} as const;

export const SELECTION_HELP = `  --set NAMES            only these sets, with commas between them
  --name TEXTS           only problems whose name has one of these texts
  --max-nonzeros COUNT   only public problems of at most this size`;

/** The public problems and the families, as far as the flags choose them. */
export function select(
  flags: { set?: string[]; name?: string[]; 'max-nonzeros'?: string },
  defaultSets?: string[],
): Entry[] {
  const all = [...corpusEntries(), ...familyEntries()];
  const sets = flags.set?.flatMap((list) => list.split(',')) ?? defaultSets;
  const names = flags.name?.flatMap((list) => list.split(','));
  const known = new Set([...CORPUS_SETS, ...all.map(({ set }) => set)]);
  for (const set of sets ?? []) {
    if (!known.has(set)) throw new Error(`there is no set "${set}"; the sets are ${[...known].join(', ')}`);
    if (CORPUS_SETS.includes(set) && !process.env.CONEPROG_CORPUS) {
      throw new Error('set CONEPROG_CORPUS to the folder of public problems (see docs/benchmarks.md)');
    }
  }
  const largest = positive('--max-nonzeros', flags['max-nonzeros'] ?? 'Infinity');
  const chosen = all.filter(
    ({ set, name, nonzeros = 0 }) =>
      nonzeros <= largest &&
      (sets?.includes(set) ?? true) &&
      (names?.some((text) => name.includes(text)) ?? true),
  );
  if (chosen.length === 0) throw new Error('no problem matches the flags');
  return chosen;
}

/** The value of a flag that takes a positive number. */
export function positive(flag: string, text: string): number {
  if (!(Number(text) > 0)) throw new Error(`${flag} takes a positive number, not "${text}"`);
  return Number(text);
}

/** Runs a command. Its exit status is 1 if it returns false, and 2 if it could not run. */
export async function runCommand(main: () => Promise<boolean>): Promise<void> {
  try {
    process.exitCode = (await main()) ? 0 : 1;
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exitCode = 2;
  } finally {
    await closeWorkers();
  }
}
