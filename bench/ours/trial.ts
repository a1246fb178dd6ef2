import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { IntegerOptions } from 'coneprog';
import { type Answer, type Judgement, judge } from '../judge/judge.js';
import type { Instance } from '../problems/entry.js';
import { type Contestant, FULL_LIMIT, type Run } from '../timing.js';
import { type Effort, Exchange } from '../workers/exchange.js';
import type { Silence } from '../workers/protocol.js';
import { nodeCommand, WorkerProcess } from '../workers/worker-process.js';
import type { OurFigures, OurRequest, Thrown } from './protocol.js';

/** A built checkout of coneprog, in a process of its own. */
export type Build = WorkerProcess<OurRequest, OurFigures | Thrown>;

export function buildIn(folder: string): Build {
  return new WorkerProcess(() => nodeCommand(join(__dirname, 'worker.ts'), folder));
}

const THIS_BUILD = buildIn(join(__dirname, '..', '..'));

/** One problem, written out for coneprog to solve. */
export class OurTrial extends Exchange {
  constructor(
    private readonly instance: Instance,
    private readonly build = THIS_BUILD,
  ) {
    super();
    writeFileSync(this.problemFile, serialize(instance.problem));
  }

  solve(
    options: IntegerOptions,
    effort: Effort = { limit: FULL_LIMIT },
  ): Promise<OurFigures | Thrown | Silence> {
    return this.build.request({ ...this.job(effort), options });
  }

  /** The numbers of the last solve. */
  answer(): Answer {
    return deserialize(readFileSync(this.answerFile));
  }

  /** coneprog with these options, under the rules of the peers. */
  contestant(options: IntegerOptions): Contestant {
    return (tolerance, effort) => {
      const tolerances = { constraintTolerance: tolerance, optimalityTolerance: tolerance };
      return this.run({ ...options, ...tolerances }, effort, () => judge(this.instance, this.answer()));
    };
  }

  /** coneprog at its default tolerances, taken at its word where the verdict is right. */
  unjudged(options: IntegerOptions): Contestant {
    const grade = ({ status }: OurFigures): Judgement =>
      status === this.instance.expected.verdict
        ? { grade: 'solved', reason: '' }
        : { grade: 'unsolved', reason: status };
    return async (_, effort) => {
      const run = await this.run(options, effort, grade);
      return typeof run === 'string' ? run : { ...run, converged: false };
    };
  }

  private async run(
    options: IntegerOptions,
    effort: Effort,
    grade: (figures: OurFigures) => Judgement,
  ): Promise<Run> {
    const run = await this.solve(options, effort);
    if (typeof run === 'string') return run;
    if ('code' in run) return isRefusal(run) ? 'refused' : 'crashed';
    return { ...run, converged: isVerdict(run), judge: () => grade(run) };
  }
}

/** Whether an error is a step solver's refusal to take a problem, and not a fault. */
export function isRefusal({ code }: Thrown): boolean {
  return code === 'MEMORY_LIMIT' || code === 'UNSUITABLE_SOLVER';
}

/** Whether a solve ended with a claim. */
export function isVerdict({ status }: OurFigures): boolean {
  return status === 'optimal' || status === 'infeasible' || status === 'unbounded';
}
