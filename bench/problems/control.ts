// Predictive control of a chain of masses and springs between two walls.

import { ModelBuilder, times } from '../model/builder.js';
import type { Term } from '../model/csr.js';
import type { Model } from '../model/model.js';
import type { Random } from '../model/random.js';

const TIME_STEP = 0.25;
const MAX_FORCE = 0.5;
const MAX_POSITION = 10;
/** The deviation of the push on each mass's speed at each step. It drives some forces to their limits at most steps. */
const DISTURBANCE = 0.1;

/** The state is each mass's position, then each one's speed. A force acts on every other mass. */
export class MassChain {
  readonly rest: number[];
  /** The problem from rest. Its first equalities fix the first state, which is its first variables. */
  private readonly model: Model;

  constructor(
    private readonly masses: number,
    horizon: number,
  ) {
    this.rest = times(2 * masses, () => 0);
    const builder = new ModelBuilder();
    const penalised = (limit: number): number => {
      const column = builder.variable({ lb: -limit, ub: limit });
      builder.quadratic(column, column, 1);
      return column;
    };
    let state = this.rest.map(() => penalised(Infinity));
    for (const column of state) builder.equality([[column, 1]], 0);
    for (let step = 0; step < horizon; step++) {
      const forces = times(masses / 2, () => penalised(MAX_FORCE));
      const next = this.rest.map((_, k) => penalised(k < masses ? MAX_POSITION : Infinity));
      for (let i = 0; i < masses; i++) {
        const springs = [i - 1, i + 1]
          .filter((j) => j >= 0 && j < masses)
          .map((j): Term => [state[j], TIME_STEP]);
        const push: Term[] = i % 2 === 0 ? [[forces[i / 2], TIME_STEP]] : [];
        builder.equality(
          [[next[masses + i], -1], [state[masses + i], 1], [state[i], -2 * TIME_STEP], ...springs, ...push],
          0,
        );
        builder.equality(
          [
            [next[i], -1],
            [state[i], 1],
            [next[masses + i], TIME_STEP],
          ],
          0,
        );
      }
      state = next;
    }
    this.model = builder.build();
  }

  problemFrom(state: number[]): Model {
    const rhs = this.model.rhs.slice();
    rhs.set(state);
    return { ...this.model, rhs };
  }

  /** The state after one step of a plan. */
  nextState(plan: number[]): number[] {
    const start = this.rest.length + this.masses / 2;
    return plan.slice(start, start + this.rest.length);
  }

  disturbed(state: number[], random: Random): number[] {
    return state.map((value, k) => (k < this.masses ? value : value + random.normal(DISTURBANCE)));
  }
}
