import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { IntegerOptions, SolverOptions } from 'coneprog';
import { type Answer, judge } from '../judge/judge.js';
import type { Instance } from '../problems/entry.js';
import { type Contestant, FULL_LIMIT } from '../timing.js';
import { type Effort, Exchange } from '../workers/exchange.js';
import type { Silence } from '../workers/protocol.js';
import { nodeCommand, WorkerProcess } from '../workers/worker-process.js';
import type { Call, OurFigures, OurRequest, Thrown } from './protocol.js';

const worker = new WorkerProcess<OurRequest, OurFigures | Thrown>(() =>
  nodeCommand(join(__dirname, 'worker.ts')),
);

/** One problem, written out for coneprog to solve. */
export class OurTrial extends Exchange {
  /** The step solver that finished a contestant's last solve. */
  lastLinearSolver?: string;

  constructor(private readonly instance: Instance) {
    super();
    writeFileSync(this.problemFile, serialize(instance.problem));
  }

  solve(
    options: IntegerOptions,
    effort: Effort = { limit: FULL_LIMIT },
    call: Call = 'solve',
  ): Promise<OurFigures | Thrown | Silence> {
    return worker.request({ ...this.job(effort), options, call });
  }

  /** The numbers of the last solve. */
  answer(): Answer {
    return deserialize(readFileSync(this.answerFile));
  }

  /** coneprog with these options, under the rules of the peers. */
  contestant(options: IntegerOptions, call: Call = 'solve'): Contestant {
    return async (tolerance, effort) => {
      const run = await this.solve({ ...options, ...tolerances(tolerance) }, effort, call);
      if (typeof run === 'string') return run;
      if ('code' in run) return isRefusal(run) ? 'refused' : 'crashed';
      this.lastLinearSolver = run.linearSolver;
      if (run.status === 'time-limit') return 'cut off';
      return { ...run, converged: isVerdict(run), judge: () => judge(this.instance, this.answer()) };
    };
  }
}

/** Whether an error is a step solver's refusal to use so much memory, and not a fault. */
export function isRefusal({ code }: Thrown): boolean {
  return code === 'MEMORY_LIMIT' || code === 'UNSUITABLE_SOLVER';
}

/** Whether a solve ended with a claim. */
export function isVerdict({ status }: OurFigures): boolean {
  return status === 'optimal' || status === 'infeasible' || status === 'unbounded';
}

/** The options that set both tolerances. */
export function tolerances(tolerance: number): SolverOptions {
  return { constraintTolerance: tolerance, optimalityTolerance: tolerance };
}
