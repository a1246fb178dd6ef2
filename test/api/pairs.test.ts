// Every pair of a problem's features, in every way of solving, saving and explaining it.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  coneprog,
  coneprogAsync,
  coneprogBatch,
  exponentialcones,
  findConflict,
  type IntegerProblem,
  powercones,
  readProblem,
  rotatedcone,
  Solver,
  secondordercone,
  semidefinitecone,
  verify,
  writeProblem,
} from 'coneprog';
import { afterAll, describe, expect, test } from 'vitest';
import { seededNormal } from '../../examples/lib/random.js';
import { dot, expectClose, identity, LINEAR_SOLVERS, optimal } from './support.js';

const N = 4;
const WHOLE = [-2, -1, 0, 1, 2];
const folder = mkdtempSync(join(tmpdir(), 'coneprog-'));
afterAll(() => rmSync(folder, { recursive: true }));

const adding = (field, cone) => (problem, matrix) => ({ [field]: [...(problem[field] ?? []), cone(matrix)] });
const negated = (vector) => vector.map((value) => -value);

/** Each gives the fields that it changes, and leaves the origin strictly feasible. */
const FEATURES = {
  'second-order': adding('socConstraints', (matrix) => secondordercone(matrix(3), [], matrix(1)[0], -2)),
  rotated: adding('socConstraints', (matrix) =>
    rotatedcone(matrix(2), [], matrix(1)[0], -2, matrix(1)[0], -1),
  ),
  exponential: adding('cones', (matrix) => exponentialcones(matrix(6), [1, -2, -2, 0, -1, -3])),
  power: adding('cones', (matrix) => powercones(matrix(6), [-2, -1, 0, -1, -3, 0], [0.3, 0.8])),
  semidefinite: adding('cones', (matrix) => semidefinitecone(matrix(6), [-3, 0, 0, -3, 0, -3], 3)),
  equalities: (_, matrix) => ({ Aeq: matrix(1), beq: [0] }),
  H: (_, matrix) => {
    const factor = matrix(N);
    return { H: factor.map((a) => factor.map((b) => dot(a, b) / N)) };
  },
  integers: () => ({ integers: [0, 2] }),
  maximum: ({ f, H }) => ({ sense: 'max', f: negated(f), H: H?.map(negated), offset: 3 }),
};
const NAMES = Object.keys(FEATURES);
const PAIRS = NAMES.flatMap((first, i) => NAMES.slice(i + 1).map((second) => [first, second]));

/** What each format cannot hold. */
const CONICS = ['exponential', 'power', 'semidefinite'];
const FORMATS = { json: [], cbf: ['H'], lp: CONICS, mps: CONICS };

function build(features, seed) {
  const normal = seededNormal(seed);
  const matrix = (rows) => Array.from({ length: rows }, () => Array.from({ length: N }, normal));
  const problem = { f: matrix(1)[0].map((cost) => 3 * cost), A: matrix(2), b: [2, 3], lb: -2, ub: 2 };
  for (const name of features) Object.assign(problem, FEATURES[name](problem, matrix));
  return problem as IntegerProblem & typeof problem;
}

/** The optimum, by trying every whole value if there are integers. */
function optimum({ integers, ...problem }) {
  if (integers === undefined) return optimal(coneprog(problem as never)).fval;
  const values = WHOLE.flatMap((a) =>
    WHOLE.map((b) => coneprog({ ...problem, lb: [a, -2, b, -2], ub: [a, 2, b, 2] } as never)),
  ).flatMap((result) => (result.status === 'infeasible' ? [] : [optimal(result).fval]));
  return problem.sense === 'max' ? Math.max(...values) : Math.min(...values);
}

describe.each(PAIRS.map((pair, seed) => [...pair, seed] as [string, string, number]))(
  '%s with %s',
  (...row) => {
    const [first, second, seed] = row;
    const options = { relativeGapTolerance: 1e-7 };
    const problem = { ...build([first, second], seed), options };
    let best: number | undefined;
    const expectOptimum = (result, of = problem) => {
      best ??= optimum(problem);
      expectClose(optimal(result).fval, best);
      expect(verify(of, result).message).toMatch(/within the tolerances/);
    };

    test('is solved in every way', async () => {
      const solver = new Solver({ ...build([first, second], 1000 + seed), options }, { warmStart: true });
      solver.solve();
      solver.update({ ...problem, f: negated(problem.f) });
      solver.solve();
      solver.update({ f: problem.f });
      const results = [
        coneprog(problem),
        coneprog(problem, { presolve: false, polish: false }),
        solver.solve(),
        await solver.solveAsync(),
        await coneprogAsync(problem),
        ...(await coneprogBatch([problem, JSON.parse(JSON.stringify(problem))])),
      ];
      for (const result of results) expectOptimum(result);
    });

    test('is solved by every step solver, or refused by name', () => {
      for (const linearSolver of LINEAR_SOLVERS) {
        let result: unknown;
        try {
          result = coneprog(problem, { linearSolver });
        } catch (error) {
          expect(linearSolver).not.toBe('auto');
          expect(error).toMatchObject({
            code: 'UNSUITABLE_SOLVER',
            message: expect.stringContaining(linearSolver),
          });
          continue;
        }
        expectOptimum(result);
      }
    });

    test('survives every file format that can hold it', async () => {
      for (const [format, lacking] of Object.entries(FORMATS)) {
        const path = join(folder, `${seed}.${format}`);
        const written = writeProblem(path, { ...problem, options: null });
        if (lacking.includes(first) || lacking.includes(second)) {
          await expect(written).rejects.toMatchObject({ code: 'FILE_UNSUPPORTED' });
          continue;
        }
        await written;
        const read = { ...(await readProblem(path, { integers: true })), options };
        expectOptimum(coneprog(read), read);
      }
    });

    test('has a conflict once a row asks for too much', () => {
      expect(findConflict(problem)).toBeNull();
      const row = identity(N)[1].map((entry) => entry + 1);
      const least = optimum({ ...problem, f: row, H: null, sense: 'min', offset: 0 });
      const broken = { ...problem, A: [...problem.A, row], b: [...problem.b, least - 0.1] };
      expect(coneprog(broken).status).toBe('infeasible');
      const conflict = findConflict(broken);
      expect(conflict.ineqlin).toContain(2);
      const kept = (field, kind) => conflict[kind]?.map((i) => broken[field][i]);
      const bounds = (kind, limit) => row.map((_, j) => (conflict[kind].includes(j) ? limit : null));
      const alone = {
        f: row.map(() => 0),
        integers: problem.integers,
        A: kept('A', 'ineqlin'),
        b: kept('b', 'ineqlin'),
        Aeq: kept('Aeq', 'eqlin'),
        beq: kept('beq', 'eqlin'),
        socConstraints: kept('socConstraints', 'soc'),
        cones: kept('cones', 'cones'),
        lb: bounds('lower', -2),
        ub: bounds('upper', 2),
      };
      expect(coneprog(alone).status).toBe('infeasible');
    });
  },
);
