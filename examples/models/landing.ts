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
import { diff, type Expression, type Model, minimize, norm, sum, variable } from 'coneprog/model';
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

/** The model, with the positions and the thrusts as matrices of one row for each step. */
export function landingModel(data: LandingData): { model: Model; r: Expression; u: Expression } {
  const { steps } = data;
  const dt = data.duration / steps;
  const r = variable([steps + 1, 3], { name: 'r' });
  const v = variable([steps + 1, 3], { name: 'v' });
  const u = variable([steps, 3], { name: 'u' });
  const s = variable(steps, { ub: data.maxAcceleration, name: 's' });
  const each = <T>(make: (t: number) => T): T[] => Array.from({ length: steps }, (_, t) => make(t));
  const speedUp = u.plus(each(() => [0, 0, -data.gravity])).times(dt);

  const model = minimize(sum(s).times(dt), {
    start: [r.row(0).eq(data.position), v.row(0).eq(data.velocity)],
    touchdown: [r.row(steps).eq(0), v.row(steps).eq(0)],
    position: diff(r).eq(v.slice(0, steps).plus(speedUp.times(0.5)).times(dt)),
    velocity: diff(v).eq(speedUp),
    thrust: each((t) => norm(u.row(t)).le(s.at(t))),
    glideSlope: each((t) => norm(r.row(t).slice(0, 2)).times(data.glideSlope).le(r.at(t, 2))),
  });
  return { model, r, u };
}

// Where a step's variables sit in its stretch of x. The last step has r and v alone.
const [R, V, U, S, WIDTH] = [0, 3, 6, 9, 10];
const AXES = [0, 1, 2];

/** The same as matrices, written by hand. */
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
