// Finds a conflict in each infeasible linear program, and has HiGHS judge it.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ConeprogError, type Conflict, findConflict } from 'coneprog';
import { positive, runCommand, SELECTION_FLAGS, SELECTION_HELP, select } from './command.js';
import { DISGUISES, Disguised } from './judge/disguises.js';
import { rowTerms } from './model/csr.js';
import { type Model, toProblem } from './model/model.js';
import { Random } from './model/random.js';
import { installNativePeers } from './peers/install.js';
import { NONE, table } from './report/markdown.js';

const HELP = `node bench/run.mjs conflicts [flags]
${SELECTION_HELP}
  --max-time SECONDS     for each problem (default 10)
  --disguise NAME        search in this disguise: ${DISGUISES.join(', ')}`;

/** The conflict's constraints, as conflicts/check.py reads them. */
function constraintsOf({ rows, rhs, lb, ub, inequalities }: Model, conflict: Conflict): object[] {
  const equalities = conflict.eqlin.map((i) => inequalities + i);
  return [
    ...conflict.lower.map((j) => ({ terms: [[j, 1]], lower: lb[j], upper: null })),
    ...conflict.upper.map((j) => ({ terms: [[j, 1]], lower: null, upper: ub[j] })),
    ...conflict.ineqlin.map((i) => ({ terms: rowTerms(rows, i), lower: null, upper: rhs[i] })),
    ...equalities.map((i) => ({ terms: rowTerms(rows, i), lower: rhs[i], upper: rhs[i] })),
  ];
}

/** `null` where HiGHS gives up. */
type Feasible = boolean | null;

/** A conflict's size and HiGHS's verdict on it, which starts with 'WRONG' unless it confirms each claim. */
function judge(model: Model, conflict: Conflict | null): [size: number | string, verdict: string] {
  if (conflict === null) return [NONE, 'WRONG: called feasible'];
  const constraints = constraintsOf(model, conflict);
  const script = join(__dirname, 'conflicts', 'check.py');
  const printed = execFileSync(installNativePeers(), [script], { input: JSON.stringify(constraints) });
  // HiGHS prints a banner first, however silent it is told to be.
  const last = printed.toString().trim().split('\n').at(-1) ?? '';
  const { together, without } = JSON.parse(last) as { together: Feasible; without: Feasible[] };
  const [size, spare] = [constraints.length, without.filter((rest) => rest === false).length];
  if (together !== false) return [size, together ? 'WRONG: feasible' : 'WRONG: not confirmed'];
  if (!conflict.minimal) return [size, `not proved minimal, ${spare} to spare`];
  if (spare > 0) return [size, `WRONG: ${spare} to spare`];
  return [size, without.includes(null) ? 'WRONG: not confirmed minimal' : 'minimal'];
}

async function main(): Promise<boolean> {
  const { values: flags } = parseArgs({
    options: {
      ...SELECTION_FLAGS,
      'max-time': { type: 'string', default: '10' },
      disguise: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  if (flags.help) {
    console.log(HELP);
    return true;
  }
  const maxTime = positive('--max-time', flags['max-time']);
  const disguise = DISGUISES.find((name) => name === flags.disguise);
  if (flags.disguise !== disguise) throw new Error(`there is no disguise "${flags.disguise}"`);
  const lines: [name: string, seconds: string, processor: string, size: number | string, verdict: string][] =
    [];
  for (const { name, load } of select(flags, ['infeasible'])) {
    const { model } = await load();
    if (model.cones.length > 0) throw new Error(`${name} has cones, which HiGHS cannot judge`);
    const problem = toProblem(disguise ? new Disguised(model, disguise, new Random(name)).model : model);
    const [started, usage] = [performance.now(), process.cpuUsage()];
    let found: Conflict | null | ConeprogError;
    try {
      found = findConflict(problem, { maxTime, threads: 1 });
    } catch (error) {
      if (!(error instanceof ConeprogError)) throw error;
      found = error;
    }
    const [seconds, { user, system }] = [(performance.now() - started) / 1e3, process.cpuUsage(usage)];
    const [size, verdict] = found instanceof ConeprogError ? [NONE, 'undecided'] : judge(model, found);
    lines.push([name, seconds.toFixed(2), ((user + system) / 1e6).toFixed(2), size, verdict]);
  }
  console.log(table(['problem', 'seconds', 'of processor', 'constraints', 'by HiGHS'], lines));
  const verdicts = lines.map((line) => line[4]);
  const wrong = verdicts.filter((verdict) => verdict.startsWith('WRONG')).length;
  const minimal = verdicts.filter((verdict) => verdict === 'minimal').length;
  console.log(`\n${minimal} of ${lines.length} minimal within ${maxTime} s, ${wrong} wrong`);
  return wrong === 0;
}

runCommand(main);
