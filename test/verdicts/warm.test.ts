import { coneprog, Solver } from 'coneprog';
import { expect, it } from 'vitest';
import { Random } from '../../bench/model/random.js';
import { planted } from './planted.js';

const times = (values, factor) => values.map((value) => value * factor);

/** Changes of the vectors alone, from those that the last set-up serves to those that call for a new one. */
const CHANGES = [
  ({ f }, random) => ({ f: f.map((cost) => cost * random.uniform(0.99, 1.01)) }),
  ({ b }, random) => ({ b: b.map((limit) => limit + random.uniform(0, 0.1)) }),
  ({ lb, ub }) => ({ lb: lb.map((bound) => bound - 0.3), ub: ub.map((bound) => bound + 0.2) }),
  ({ f }) => ({ f: times(f, 1e5) }),
  ({ f }) => ({ f: times(f, 1e-6) }),
  ({ b }) => ({ b: b.map((limit, i) => (i % 2 ? 1e9 : limit)) }),
  ({ b }) => ({ b: b.map((limit, i) => (i % 3 ? limit : Infinity)) }),
  ({ ub }) => ({ ub: ub.map(() => Infinity) }),
  ({ lb, ub }, _, x) => ({ lb: lb.with(0, x[0]), ub: ub.with(0, x[0]) }),
  ({ b }) => ({ b: b.map((limit) => limit - 100) }),
];

it.each([true, false])('a warm solve with polish: %s agrees with a fresh one after any change', (polish) => {
  const statuses = new Set();
  for (let seed = 0; seed < 30; seed++) {
    const random = new Random(`warm ${seed}`);
    const { problem, x } = planted(seed, { cones: seed % 3 });
    const { f, b, lb, ub } = problem;
    using solver = new Solver(problem, { warmStart: true, polish });
    for (let step = 0; step < 15; step++) {
      const change = CHANGES[Math.floor(random.uniform(0, CHANGES.length))];
      const vectors = { f, b, lb, ub, ...change(problem, random, x) };
      solver.update(vectors);
      const [warm, fresh] = [solver.solve(), coneprog({ ...problem, ...vectors })];
      const place = `seed ${seed}, step ${step}`;
      expect(warm.status, place).toBe(fresh.status);
      expect(Math.abs((warm.fval ?? 0) - (fresh.fval ?? 0)), place).toBeLessThan(
        1e-5 * (1 + Math.abs(fresh.fval ?? 0)),
      );
      statuses.add(warm.status);
    }
  }
  expect([...statuses].sort()).toEqual(['infeasible', 'optimal']);
});

it('soon polishes the last solution again after a run of large changes', () => {
  const n = 40;
  const wave = (phase) => Array.from({ length: n }, (_, j) => Math.sin(phase * (j + 1) ** 2));
  const A = Array.from({ length: 2 * n }, (_, i) => wave(i + 0.5));
  using solver = new Solver({ f: wave(100), A, b: A.map(() => 1), lb: -9, ub: 9 }, { warmStart: true });
  const iterations = (f) => {
    solver.update({ f });
    const { status, output } = solver.solve();
    expect(status).toBe('optimal');
    return output.iterations;
  };
  expect(Array.from({ length: 20 }, (_, k) => iterations(wave(101 + k)))).not.toContain(1);
  const calm = Array.from({ length: 20 }, () => iterations(wave(120)));
  expect(calm[0]).toBeGreaterThan(1);
  expect(calm.slice(16)).toEqual([1, 1, 1, 1]);
});
