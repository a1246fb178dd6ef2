// `update` and a warm solve after a small change, over a fresh call.

import { coneprog, type Problem, type Result, Solver } from 'coneprog';
import { judge } from '../judge/judge.js';
import { toProblem } from '../model/model.js';
import { Random } from '../model/random.js';
import { answerOf } from '../ours/answer.js';
import { entryId, type Instance } from '../problems/entry.js';
import { type Family, familyEntry } from '../problems/families.js';
import { duration, ratio, table } from '../report/markdown.js';
import { geometricMean, worst } from '../report/statistics.js';
import { inTime, omissions, type Part, paragraphs } from './part.js';

const PROBLEMS: [Family, number][] = [
  ['factor-portfolio', 1000],
  ['factor-portfolio', 5000],
  ['mean-variance', 1000],
  ['covariance-portfolio', 100],
  ['least-squares', 60],
  ['robust-lp', 60],
  ['trajectory', 300],
  ['total-variation', 30],
  ['ellipsoid', 2000],
];
const CHANGES = 10;
const LARGEST_CHANGE = 0.01;
/** The changes are made this often, and each one's best time counts. */
const ROUNDS = 2;

/** Sums over the changes. */
interface Cost {
  seconds: number;
  iterations: number;
  failure?: string;
}

export const update: Part = {
  summary: '`update` and a warm solve after a 1% change, over a fresh call',
  async run({ deadline }) {
    const entries = PROBLEMS.map(([family, size]) => familyEntry('update', family, size));
    const rows: string[][] = [];
    const failures: { id: string; reason: string }[] = [];
    const instances = [];
    for (const entry of inTime({ entries, deadline }))
      instances.push({ id: entryId(entry), instance: await entry.load() });
    for (const polish of [false, true]) {
      const pairs = instances.flatMap(({ id, instance }) => {
        const [warm, fresh] = measure(instance, polish, new Random(id));
        const figures = [warm, fresh].map(
          ({ seconds, iterations }) => `${duration(seconds / CHANGES)} (${iterations / CHANGES})`,
        );
        console.log(
          `${id.padEnd(36)} polish ${polish}: ${ratio(warm.seconds / fresh.seconds)}  ${figures.join(' over ')}`,
        );
        const reason = warm.failure ?? fresh.failure;
        if (reason) failures.push({ id, reason: `\`polish: ${polish}\`: ${reason}` });
        return reason
          ? []
          : { time: warm.seconds / fresh.seconds, iterations: warm.iterations / fresh.iterations };
      });
      const times = pairs.map(({ time }) => time);
      const iterations = geometricMean(pairs.map((pair) => pair.iterations));
      rows.push([
        `\`polish: ${polish}\``,
        String(pairs.length),
        ...[geometricMean(times), worst(times), iterations].map(ratio),
      ]);
    }
    return paragraphs(
      table(['both with', 'problems', 'time', 'worst', 'iterations'], rows),
      omissions(failures, instances.length, { entries }),
    );
  },
};

function measure(original: Instance, polish: boolean, random: Random): [warm: Cost, fresh: Cost] {
  const options = { threads: 1, polish };
  const changes = Array.from({ length: CHANGES }, () => changed(original, random));
  const costs: [Cost, Cost] = [
    { seconds: 0, iterations: 0 },
    { seconds: 0, iterations: 0 },
  ];
  const best = changes.map(() => [Infinity, Infinity]);
  for (let round = 0; round < ROUNDS; round++) {
    const first: Problem = original.problem;
    using solver = new Solver(first, { ...options, warmStart: true });
    solver.solve();
    const warm = ({ f, b, beq, socConstraints }: Problem): Result => {
      solver.update({ f, ...(b && { b }), ...(beq && { beq }), ...(socConstraints && { socConstraints }) });
      return solver.solve();
    };
    const fresh = (problem: Problem): Result => coneprog(problem, options);
    for (const [k, change] of changes.entries()) {
      for (const [way, solve] of [warm, fresh].entries()) {
        const start = performance.now();
        const result = solve(change.problem);
        best[k][way] = Math.min(best[k][way], (performance.now() - start) / 1000);
        if (round < ROUNDS - 1) continue;
        costs[way].seconds += best[k][way];
        costs[way].iterations += result.output.iterations;
        costs[way].failure ||= judge(change, answerOf(change.problem, result)).reason || undefined;
      }
    }
  }
  return costs;
}

/** The problem with each cost and each right-hand side, the cones' too, moved by up to 1%. */
function changed({ model }: Instance, random: Random): Instance {
  const move = (value: number): number => value * (1 + random.uniform(-LARGEST_CHANGE, LARGEST_CHANGE));
  const moved = { ...model, f: model.f.map(move), rhs: model.rhs.map(move) };
  return { model: moved, problem: toProblem(moved), expected: { verdict: 'optimal' } };
}
