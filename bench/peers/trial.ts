import { linearDualValue, pointErrors } from '../judge/errors.js';
import { type Answer, judge } from '../judge/judge.js';
import { withinBounds } from '../model/model.js';
import type { Instance } from '../problems/entry.js';
import { type Contestant, FULL_LIMIT, type Run } from '../timing.js';
import { type Effort, Exchange } from '../workers/exchange.js';
import { ConicForm } from './conic-form.js';
import type { Peer } from './peers.js';
import { readArrays, writeArrays } from './protocol.js';

/** A reference objective comes from a run at the first tolerance whose errors are within the second. */
const [REFERENCE_TOLERANCE, REFERENCE_ACCURACY] = [1e-10, 1e-7];

/** One problem, written out for the peers to try. */
export class PeerTrial extends Exchange {
  private readonly form: ConicForm;

  constructor(private readonly instance: Instance) {
    super();
    this.form = new ConicForm(instance.model);
    writeArrays(this.problemFile, this.form.arrays);
  }

  contestant(peer: Peer): Contestant {
    return (tolerance, effort) => this.run(peer, tolerance, effort);
  }

  /** The optimal value at a tight tolerance, if the peer reaches it. */
  async referenceObjective(peer: Peer): Promise<number | undefined> {
    if (typeof (await this.run(peer, REFERENCE_TOLERANCE, { limit: FULL_LIMIT })) === 'string')
      return undefined;
    const answer = this.answer();
    if (answer.verdict !== 'optimal') return undefined;
    const { objective, ...errors } = pointErrors(this.instance.model, answer.x, answer.multipliers);
    return Object.values(errors).every((error) => error <= REFERENCE_ACCURACY) ? objective : undefined;
  }

  private async run({ worker, solver, threads }: Peer, tolerance: number, effort: Effort): Promise<Run> {
    const reply = await worker.request({ ...this.job(effort), solver, threads, tolerance });
    if (typeof reply === 'string') return reply;
    return { ...reply, judge: () => judge(this.instance, this.answer()) };
  }

  /** The peer's last numbers, read as the verdict that is right and scaled as a certificate must be. */
  private answer(): Answer {
    const { model, expected } = this.instance;
    const [x, z] = readArrays(this.answerFile);
    if (expected.verdict === 'unbounded') {
      const fall = -x.reduce((sum, entry, j) => sum + entry * model.f[j], 0);
      return { verdict: 'unbounded', ray: x.map((entry) => entry / fall) };
    }
    const multipliers = this.form.multipliers(z);
    if (expected.verdict === 'optimal') return { verdict: 'optimal', x: withinBounds(model, x), multipliers };
    const value = Math.abs(linearDualValue(model, multipliers));
    return { verdict: 'infeasible', certificate: this.form.multipliers(z.map((entry) => entry / value)) };
  }
}
