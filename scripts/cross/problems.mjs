// Chooses public problems that are small enough for an emulator.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** How many of its smallest problems each set gives. Every set gives its smallest, whatever the size. */
const PER_SET = 5;
const MAX_NONZEROS = 2000;
/** The size of a search tree does not follow from the nonzeros. */
const PER_INTEGER_SET = 2;
const INTEGER_SETS = ['milp', 'misocp'];

/**
 * The rows of the corpus's index, smallest first.
 * @param {string} corpus
 */
function readIndex(corpus) {
  const lines = readFileSync(join(corpus, 'index.csv'), 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split(','));
  return rows
    .map((cells) => Object.fromEntries(header.map((field, k) => [field, cells[k]])))
    .sort((a, b) => Number(a.nonzeros) - Number(b.nonzeros));
}

/**
 * Copies problems from `CONEPROG_CORPUS` into a project, and lists them there in public.json.
 * @param {string} project
 */
export function copyPublicProblems(project) {
  const corpus = process.env.CONEPROG_CORPUS ?? '';
  if (!corpus) console.log('  No public problems: set CONEPROG_CORPUS to their folder.');
  const rows = corpus ? readIndex(corpus).filter((row) => row.objective || row.verdict !== 'optimal') : [];
  const chosen = [...new Set(rows.map(({ set }) => set))].flatMap((set) =>
    rows
      .filter((row) => row.set === set)
      .filter((row, k) => k === 0 || Number(row.nonzeros) <= MAX_NONZEROS)
      .slice(0, INTEGER_SETS.includes(set) ? PER_INTEGER_SET : PER_SET),
  );
  const list = chosen.map(({ set, name, file, verdict, objective, tolerance }) => {
    const copy = `${set}-${basename(file)}`;
    copyFileSync(join(corpus, file), join(project, copy));
    const reading = INTEGER_SETS.includes(set) ? { integers: true } : { relax: true };
    const expected = { status: verdict, fval: Number(objective), tolerance: Number(tolerance) };
    return { name: `${set}/${name}`, file: copy, reading, expected };
  });
  writeFileSync(join(project, 'public.json'), JSON.stringify(list));
}
