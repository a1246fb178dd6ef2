/** `coneprog solve FILE`. */

import { stat } from 'node:fs/promises';
import { ConeprogError } from '../errors.js';
import { checkWritable, replaceFile } from '../formats/replace.js';
import { setOptions } from '../options/settings.js';
import type { AllOptions, Iteration, Progress as SearchState } from '../options/types.js';
import type { AnyProblem } from '../problem/types.js';
import { coneprogAsync } from '../solve/coneprog.js';
import { findConflictAsync } from '../solve/conflict.js';
import type { Conflict, IntegerResult, Result } from '../solve/types.js';
import { misuse, type SolveCall } from './arguments.js';
import { explanation } from './explain.js';
import { summary, variables } from './report.js';
import { exitStatus } from './status.js';
import { readInput, warn, writeOut } from './streams.js';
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
function startProgress(problem: AnyProblem, flags: AllOptions): Progress | undefined {
  const display = flags.display ?? setOptions<AllOptions>({}, problem.options).display;
  const searches = problem.integers !== undefined;
  if (display === 'iter') return new Progress(0, searches);
  return flags.display === undefined && process.stderr.isTTY
    ? new Progress(QUIET_START, searches)
    : undefined;
}

/** Solves off this thread, which stays free to hear Ctrl-C. */
async function solveWatched(
  problem: AnyProblem,
  flags: AllOptions,
  interrupt: Interrupt,
): Promise<Result | IntegerResult> {
  const progress = startProgress(problem, flags);
  const watch = (figures: Iteration | SearchState): boolean => {
    progress?.add(figures);
    return !interrupt.requested;
  };
  try {
    return await coneprogAsync(problem, { ...flags, display: 'off', onIteration: watch, onProgress: watch });
  } finally {
    progress?.close();
  }
}

/** The search gets what is left of `maxTime` after `spent` seconds. The verdict stands even if it finds nothing. */
async function conflictOf(
  problem: AnyProblem,
  flags: AllOptions,
  interrupt: Interrupt,
  spent: number,
): Promise<Conflict | null> {
  const { maxTime = Infinity } = { ...setOptions<AllOptions>({}, problem.options), ...flags };
  try {
    const onIteration = (): boolean => !interrupt.requested;
    return await findConflictAsync(problem, { ...flags, maxTime: Math.max(0, maxTime - spent), onIteration });
  } catch (error) {
    if (!(error instanceof ConeprogError) || error.code === 'INTERNAL') throw error;
    warn(`--explain found no conflict: ${error.message}`);
    return null;
  }
}

/** `variableNames` is always there, and the other lists where the file has them. */
function namesOf({ variableNames, inequalityNames, equalityNames, socNames, coneNames }: AnyProblem): object {
  return { variableNames: variableNames ?? null, inequalityNames, equalityNames, socNames, coneNames };
}

/** Solves, prints and returns the exit status. */
export async function solve({
  input,
  relax,
  json,
  names,
  explain,
  output,
  options,
}: SolveCall): Promise<number> {
  if (output !== undefined) await checkOutput(input, output);
  const problem = await readInput(input, relax, options.memoryLimit);
  const interrupt = new Interrupt();
  const result = await solveWatched(problem, options, interrupt);
  const explains = explain && result.status === 'infeasible';
  const conflict = explains ? await conflictOf(problem, options, interrupt, result.output.time) : null;

  const verdict = (): string => summary(result) + (conflict ? explanation(problem, conflict) : '');
  const whole = (asJson: boolean, most?: number): string =>
    asJson
      ? `${JSON.stringify({ ...result, ...(explain && { conflict }), ...(names && namesOf(problem)) })}\n`
      : verdict() + variables(result, problem.variableNames, most);
  if (output === undefined) {
    await writeOut(whole(json, process.stdout.isTTY ? VARIABLES_ON_A_TERMINAL : undefined));
  } else {
    if (!json) await writeOut(verdict());
    await replaceFile(output, whole(json || /\.json$/i.test(output)));
  }
  return exitStatus(result.status);
}
