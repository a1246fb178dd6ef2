// A powered landing on the least fuel. Each step has a position r, a velocity v, and a thrust
// acceleration u that is held until the next step:
//
//   minimise    Σ s·dt
//   subject to  r⁺ = r + v·dt + (u + g)·dt²/2,   v⁺ = v + (u + g)·dt
//               ‖u‖ ≤ s ≤ maxAcceleration
//               glideSlope·‖(r₁, r₂)‖ ≤ r₃       the lander stays inside a cone above the pad
//               r = v = 0 at the end
//
// The objective is the flight's delta-v. By the rocket equation, the fuel burnt grows with it.
import { type Problem, stackedcones } from 'coneprog';
import { fromRows, type SparseRow } from '../lib/triplets.js';

/** A flight, in metres and seconds. The pad is the origin and the third axis points up. */
export interface LandingData {
  position: number[];
  velocity: number[];
  gravity: number;
  maxAcceleration: number;
  /** The least height for each metre of distance from the pad. */
  glideSlope: number;
  duration: number;
  steps: number;
}

/** The lander's state at one step, and its thrust until the next. */
export interface LandingStep {
  position: number[];
  velocity: number[];
  thrust: number[];
}

// Where a step's variables sit in its stretch of x. The last step has r and v alone.
const [R, V, U, S, WIDTH] = [0, 3, 6, 9, 10];
const AXES = [0, 1, 2];

/** A descent on Mars that starts by flying away from the pad. */
export function landingData(steps = 60): LandingData {
  return {
    position: [1500, 300, 1800],
    velocity: [60, -15, -70],
    gravity: 3.71,
    maxAcceleration: 8,
    glideSlope: 0.25,
    duration: 66,
    steps,
  };
}

/** The cone program; `landingSteps` reads its x. */
export function landingProblem(data: LandingData): Problem {
  const dt = data.duration / data.steps;
  const last = data.steps * WIDTH;
  const n = last + U;
  const f: number[] = new Array(n).fill(0);
  const ub: number[] = new Array(n).fill(Infinity);
  const Aeq: SparseRow[] = [];
  const beq: number[] = [];
  const G: SparseRow[] = [];
  const sizes: number[] = [];
  const equate = (columns: number[], values: number[], rightSide: number): void => {
    Aeq.push(columns.map((column, k) => [column, values[k]]));
    beq.push(rightSide);
  };

  for (const axis of AXES) {
    equate([R + axis], [1], data.position[axis]);
    equate([V + axis], [1], data.velocity[axis]);
    equate([last + R + axis], [1], 0);
    equate([last + V + axis], [1], 0);
  }
  for (let at = 0; at < last; at += WIDTH) {
    for (const axis of AXES) {
      const [r, v, u] = [at + R + axis, at + V + axis, at + U + axis];
      const g = axis === 2 ? -data.gravity : 0;
      equate([r + WIDTH, r, v, u], [1, -1, -dt, (-dt * dt) / 2], (g * dt * dt) / 2);
      equate([v + WIDTH, v, u], [1, -1, -dt], g * dt);
    }
    f[at + S] = dt;
    ub[at + S] = data.maxAcceleration;
    G.push([[at + S, 1]], ...AXES.map((axis): SparseRow => [[at + U + axis, 1]]));
    G.push([[at + R + 2, 1]], [[at + R, data.glideSlope]], [[at + R + 1, data.glideSlope]]);
    sizes.push(4, 3);
  }
  const socConstraints = stackedcones(fromRows(G, n), new Array(G.length).fill(0), sizes);
  return { f, socConstraints, Aeq: fromRows(Aeq, n), beq, ub };
}

/** Splits a solution into its steps. The last is the touchdown, whose `thrust` is empty. */
export function landingSteps(data: LandingData, x: number[]): LandingStep[] {
  return Array.from({ length: data.steps + 1 }, (_, step) => {
    const part = (offset: number): number[] => x.slice(step * WIDTH + offset, step * WIDTH + offset + 3);
    return { position: part(R), velocity: part(V), thrust: part(U) };
  });
}
