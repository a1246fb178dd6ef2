// A control loop: one problem solved again and again from a new state, beside the peers' own updates.

import { coneprog, type Result, Solver, type SolverOptions } from 'coneprog';
import { type Judgement, judge } from '../judge/judge.js';
import { toProblem } from '../model/model.js';
import { Random } from '../model/random.js';
import { answerOf } from '../ours/answer.js';
import { LOOP_PEERS, type Peer } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import { MassChain } from '../problems/control.js';
import type { Instance } from '../problems/entry.js';
import { duration, NONE, ratio, table } from '../report/markdown.js';
import { type Contestant, type Entrant, iterationsOf, race, secondsOf } from '../timing.js';
import type { Part } from './part.js';

const STEPS = 2000;
const [MASSES, HORIZON] = [6, 20];
/** Seconds. A loop is made once if it takes longer. */
const LONG_LOOP = 2;

export const control: Part = {
  summary: "a control loop of 2,000 steps, beside PIQP's update and OSQP's warm start",
  async run() {
    const steps = closedLoop(new MassChain(MASSES, HORIZON));
    using trial = new PeerTrial(steps[0], steps.map(equalityLimits));
    const entrants: Record<string, Entrant> = {
      'coneprog, `update` and `warmStart`': { solve: ourLoop(steps, { polish: false, warmStart: true }) },
      'the same, polished': { solve: ourLoop(steps, { warmStart: true }) },
      'coneprog, `update` alone': { solve: ourLoop(steps, { polish: false }) },
    };
    for (const peer of LOOP_PEERS)
      entrants[peer.name.replace('-loop', '')] = { solve: peerLoop(steps, trial, peer) };
    const attempts = Object.entries(await race(entrants, LONG_LOOP));
    const rows = attempts.map(([name, attempt], k) =>
      attempt.outcome === 'solved'
        ? [
            name,
            duration(attempt.seconds / STEPS),
            (iterationsOf(attempt) / STEPS).toFixed(1),
            k > 0 ? ratio(secondsOf(attempts[0][1]) / attempt.seconds) : NONE,
          ]
        : [name, `not solved (${attempt.reason})`, NONE, NONE],
    );
    return table(['solver', 'time a step', 'iterations a step', 'the first over it'], rows);
  },
};

/** The problems that the controller meets while it steers the disturbed chain. */
function closedLoop(chain: MassChain): Instance[] {
  const random = new Random('control');
  const steps: Instance[] = [];
  let state = chain.disturbed(chain.rest, random);
  while (steps.length < STEPS) {
    const model = chain.problemFrom(state);
    steps.push({ model, problem: toProblem(model), expected: { verdict: 'optimal' } });
    const result = coneprog(steps[steps.length - 1].problem, { threads: 1 });
    if (result.status !== 'optimal') throw new Error(`step ${steps.length}: ${result.output.message}`);
    state = chain.disturbed(chain.nextState(result.x), random);
  }
  return steps;
}

function equalityLimits({ model }: Instance): Float64Array {
  return model.rhs.subarray(model.inequalities);
}

function ourLoop(steps: Instance[], options: SolverOptions): Contestant {
  return async (tolerance) => {
    const { f, H, Aeq, beq, lb, ub } = steps[0].problem;
    const tolerances = { constraintTolerance: tolerance, optimalityTolerance: tolerance };
    using solver = new Solver({ f, H, Aeq, beq, lb, ub }, { ...options, ...tolerances, threads: 1 });
    solver.solve();
    let [seconds, iterations] = [0, 0];
    const results = steps.map((step): Result => {
      const [limits, start] = [equalityLimits(step), performance.now()];
      solver.update({ beq: limits });
      const result = solver.solve();
      seconds += (performance.now() - start) / 1000;
      iterations += result.output.iterations;
      return result;
    });
    const grade = (step: Instance, k: number): Judgement => judge(step, answerOf(step.problem, results[k]));
    return {
      seconds,
      processorSeconds: seconds,
      iterations,
      converged: true,
      judge: () => firstFault(steps, grade),
    };
  };
}

function peerLoop(steps: Instance[], trial: PeerTrial, peer: Peer): Contestant {
  return async (tolerance, effort) => {
    const reply = await trial.solve(peer, tolerance, effort);
    if (typeof reply === 'string') return reply;
    const [x, z] = trial.numbers();
    const share = (all: Float64Array, k: number): Float64Array =>
      all.subarray((k * all.length) / STEPS, ((k + 1) * all.length) / STEPS);
    return {
      ...reply,
      judge: () => firstFault(steps, (step, k) => trial.judge(step, share(x, k), share(z, k))),
    };
  };
}

/** A loop is solved if every step is. */
function firstFault(steps: Instance[], grade: (step: Instance, index: number) => Judgement): Judgement {
  for (const [index, step] of steps.entries()) {
    const judgement = grade(step, index);
    if (judgement.grade !== 'solved') return judgement;
  }
  return { grade: 'solved', reason: '' };
}
