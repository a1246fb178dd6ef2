// Checks that models give CVXPY's objectives and duals: node bench/run.mjs cvxpy

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { runCommand } from './command.js';
import { DATA, MODELS } from './modelling/models.js';
import { installNativePeers } from './peers/install.js';
import { table } from './report/markdown.js';

/** The largest difference that counts as agreement, over 1 + |CVXPY's number|. */
const AGREEMENT = 1e-5;

type Answers = Record<string, { objective: number; duals: Record<string, number[]> }>;

function difference(ours: number[], theirs: number[]): number {
  if (ours.length !== theirs.length) return Infinity;
  return Math.max(...theirs.map((value, k) => Math.abs(ours[k] - value) / (1 + Math.abs(value))));
}

async function main(): Promise<boolean> {
  const script = join(__dirname, 'modelling', 'models.py');
  const printed = execFileSync(installNativePeers(), ['-W', 'ignore', script], {
    input: JSON.stringify(DATA),
  });
  const answers: Answers = JSON.parse(printed.toString());
  const rows = Object.entries(MODELS).map(([name, model]) => {
    const solution = model.solve();
    if (solution.status !== 'optimal') return { name, errors: [Infinity, Infinity] };
    const { objective, duals } = answers[name];
    const ours = Object.keys(duals).flatMap((constraint) => solution.dual(constraint));
    return {
      name,
      errors: [difference([solution.objective], [objective]), difference(ours, Object.values(duals).flat())],
    };
  });
  const agreeing = rows.filter(({ errors }) => Math.max(...errors) <= AGREEMENT).length;
  console.log(
    table(
      ['model', 'objective', 'duals'],
      rows.map(({ name, errors }) => [name, ...errors.map((error) => error.toExponential(0))]),
    ),
  );
  console.log(
    `\nWith default options, ${agreeing} of ${rows.length} models agree with CVXPY to ${AGREEMENT.toExponential()}.`,
  );
  return agreeing === rows.length;
}

void runCommand(main);
