import { linearDualValue, objectiveAt, pointErrors } from '../judge/errors.js';
import { ACCURACY, type Answer, gradeObjective, type Judgement, judge } from '../judge/judge.js';
import { dot } from '../judge/vectors.js';
import type { Instance } from '../problems/entry.js';
import type { Contestant } from '../timing.js';
import { type Effort, Exchange } from '../workers/exchange.js';
import type { Silence } from '../workers/protocol.js';
import { ConicForm } from './conic-form.js';
import type { Peer } from './peers.js';
import { type PeerReply, readArrays, writeArrays } from './protocol.js';

/** A reference objective comes from a run at the first tolerance whose errors are within the second. */
const [REFERENCE_TOLERANCE, REFERENCE_ACCURACY] = [1e-10, 1e-7];

/** One problem, written out for the peers to try. */
export class PeerTrial extends Exchange {
  private readonly form: ConicForm;

  /** `steps` are the right-hand sides of a control loop's equalities. */
  constructor(
    private readonly instance: Instance,
    steps: Float64Array[] = [],
  ) {
    super();
    this.form = new ConicForm(instance.model);
    writeArrays(this.problemFile, [...this.form.arrays, ...steps]);
  }

  solve(
    { worker, name, threads }: Peer,
    tolerance: number,
    effort: Effort,
    maxTime?: number,
  ): Promise<PeerReply | Silence> {
    return worker.request({ ...this.job(effort), solver: name, threads, tolerance, maxTime });
  }

  contestant(peer: Peer): Contestant {
    return async (tolerance, effort) => {
      const reply = await this.solve(peer, tolerance, effort);
      if (typeof reply === 'string') return reply;
      const isSearch = this.instance.model.integers.length > 0;
      return {
        ...reply,
        judge: () => (isSearch ? this.judgeSearch(reply) : this.judge(this.instance, ...this.numbers())),
      };
    };
  }

  /** The optimal value at a tight tolerance, if the peer reaches it. */
  async referenceObjective(peer: Peer, limit: number): Promise<number | undefined> {
    if (typeof (await this.solve(peer, REFERENCE_TOLERANCE, { limit })) === 'string') return undefined;
    const [x, z] = this.numbers();
    const { objective, ...errors } = pointErrors(this.instance.model, x, this.form.multipliers(z));
    return Object.values(errors).every((error) => error <= REFERENCE_ACCURACY) ? objective : undefined;
  }

  /** The x and z of the last solve. */
  numbers(): [x: Float64Array, z: Float64Array] {
    const [x, z] = readArrays(this.answerFile);
    return [x, z];
  }

  /** No peer promises to keep a bound exactly, so each may pass one by the accuracy. */
  judge(instance: Instance, x: Float64Array, z: Float64Array): Judgement {
    const give = (limit: number, j: number, sign: number): number => {
      const excess = sign * (x[j] - limit);
      return excess > 0 && excess <= ACCURACY * (1 + Math.abs(x[j])) ? x[j] : limit;
    };
    const { model, expected } = instance;
    const loosened = {
      lb: model.lb.map((bound, j) => give(bound, j, -1)),
      ub: model.ub.map((bound, j) => give(bound, j, 1)),
    };
    const judged = expected.verdict === 'optimal' ? { ...model, ...loosened } : model;
    return judge({ ...instance, model: judged }, this.answer(x, z));
  }

  /** A peer's search is taken at its word where its point has the listed objective. */
  private judgeSearch({ converged }: PeerReply): Judgement {
    if (!converged) return { grade: 'unsolved', reason: 'the gap is open' };
    return gradeObjective(objectiveAt(this.instance.model, this.numbers()[0]), this.instance.expected);
  }

  /** A peer's numbers, read as the verdict that is right and scaled as a certificate must be. */
  private answer(x: Float64Array, z: Float64Array): Answer {
    const { model, expected } = this.instance;
    if (expected.verdict === 'unbounded') {
      const fall = -dot(x, model.f);
      return { verdict: 'unbounded', ray: x.map((entry) => entry / fall) };
    }
    const multipliers = this.form.multipliers(z);
    if (expected.verdict === 'optimal') return { verdict: 'optimal', x, multipliers };
    const value = Math.abs(linearDualValue(model, multipliers));
    return { verdict: 'infeasible', certificate: this.form.multipliers(z.map((entry) => entry / value)) };
  }
}
