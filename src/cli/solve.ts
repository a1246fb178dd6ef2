/** `coneprog solve FILE`. */

import { stat } from 'node:fs/promises';
import { checkWritable, replaceFile } from '../formats/replace.js';
import { setOptions } from '../options/settings.js';
import type { SolverOptions } from '../options/types.js';
import type { Problem } from '../problem/types.js';
import { coneprogAsync } from '../solve/coneprog.js';
import type { Result } from '../solve/types.js';
import { misuse, type SolveCall } from './arguments.js';
import { summary, variables } from './report.js';
import { exitStatus } from './status.js';
import { readInput, writeOut } from './streams.js';
import { Interrupt, Progress, QUIET_START } from './watch.js';

/** More would scroll the verdict off a terminal. */
const VARIABLES_ON_A_TERMINAL = 20;

/** Finds a bad output path before the solve, not after it. */
async function checkOutput(input: string, output: string): Promise<void> {
  await checkWritable(output);
  const [from, to] = await Promise.all(
    [input, output].map((path) => stat(path, { bigint: true }).catch(() => undefined)),
  );
  if (from?.isFile() && from.ino === to?.ino && from.dev === to.dev) {
    throw misuse(`--output ${output} would overwrite the problem`);
  }
}

/** MATLAB saves its own `Display` with a problem, so only a flag silences a terminal. */
function startProgress(problem: Problem, flags: SolverOptions): Progress | undefined {
  const display = flags.display ?? setOptions<SolverOptions>({}, problem.options).display;
  if (display === 'iter') return new Progress(0);
  return flags.display === undefined && process.stderr.isTTY ? new Progress(QUIET_START) : undefined;
}

/** Solves off this thread, which stays free to hear Ctrl-C. */
async function solveWatched(problem: Problem, flags: SolverOptions): Promise<Result> {
  const interrupt = new Interrupt();
  const progress = startProgress(problem, flags);
  try {
    return await coneprogAsync(problem, {
      ...flags,
      display: 'off',
      onIteration: (figures) => {
        progress?.add(figures);
        return !interrupt.requested;
      },
    });
  } finally {
    progress?.close();
  }
}

/** Solves, prints and returns the exit status. */
export async function solve({ input, relax, json, names, output, options }: SolveCall): Promise<number> {
  if (output !== undefined) await checkOutput(input, output);
  const problem = await readInput(input, relax);
  const result = await solveWatched(problem, options);

  const variableNames = problem.variableNames ?? null;
  const whole = (asJson: boolean, most?: number): string =>
    asJson
      ? `${JSON.stringify(names ? { ...result, variableNames } : result)}\n`
      : summary(result) + variables(result, variableNames, most);
  if (output === undefined) {
    await writeOut(whole(json, process.stdout.isTTY ? VARIABLES_ON_A_TERMINAL : undefined));
  } else {
    if (!json) await writeOut(summary(result));
    await replaceFile(output, whole(json || /\.json$/i.test(output)));
  }
  return exitStatus(result.status);
}
