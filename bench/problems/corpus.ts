import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readProblem } from 'coneprog';
import { fromProblem, senseSign } from '../model/from-problem.js';
import type { Entry, Expected } from './entry.js';

/** The sets whose integer marks are kept. */
export const INTEGER_SETS = ['misocp', 'milp'];

/** The sets of public problems, in the order in which they are run and shown. */
export const CORPUS_SETS = [
  'socp',
  'relaxed',
  'lp',
  'qp',
  'infeasible',
  'exp',
  'pow',
  'sdp',
  ...INTEGER_SETS,
];

/** The sets that have second-order cones alone. */
export const CONE_SETS = ['socp', 'relaxed'];

/** The problems that `index.csv` lists in the folder `CONEPROG_CORPUS`; none if that is not set. */
export function corpusEntries(): Entry[] {
  const folder = process.env.CONEPROG_CORPUS;
  if (!folder) return [];
  const index = join(folder, 'index.csv');
  if (!existsSync(index)) throw new Error(`CONEPROG_CORPUS is ${folder}, which has no index.csv`);
  const lines = readFileSync(index, 'utf8').trim().split(/\r?\n/);
  const [header, ...rows] = lines.map((line) => line.split(','));
  return rows
    .map((cells) => corpusEntry(folder, Object.fromEntries(header.map((field, k) => [field, cells[k]]))))
    .filter(({ set }) => CORPUS_SETS.includes(set))
    .sort((a, b) => CORPUS_SETS.indexOf(a.set) - CORPUS_SETS.indexOf(b.set));
}

function corpusEntry(folder: string, row: Record<string, string>): Entry {
  const { set, name, verdict } = row;
  if (verdict !== 'optimal' && verdict !== 'infeasible' && verdict !== 'unbounded') {
    throw new Error(`index.csv gives ${name} the unknown verdict "${verdict}"`);
  }
  const path = join(folder, row.file);
  return {
    set,
    name,
    nonzeros: Number(row.nonzeros),
    rows: Number(row.rows),
    load: async () => {
      const problem = await readProblem(
        path,
        INTEGER_SETS.includes(set) ? { integers: true } : { relax: set === 'relaxed' },
      );
      const expected: Expected = { verdict };
      if (row.objective) {
        const value = senseSign(problem) * Number(row.objective);
        expected.objective = { value, tolerance: Number(row.tolerance) };
      }
      return { problem, model: fromProblem(problem), expected };
    },
  };
}
