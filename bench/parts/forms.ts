// The same problem written in two ways: H against a cone, and cones one by one against a stack.

import { type Measurement, Results } from '../cache.js';
import { type Model, toProblem, withSeparateCones } from '../model/model.js';
import { Random } from '../model/random.js';
import type { Call } from '../ours/protocol.js';
import { OurTrial } from '../ours/trial.js';
import type { Instance } from '../problems/entry.js';
import { meanVariancePortfolio } from '../problems/factor-model.js';
import { geometricMedian } from '../problems/sparse.js';
import { duration, NONE, ratio, table } from '../report/markdown.js';
import { type Attempt, bestTime, secondsOf } from '../timing.js';
import type { Part } from './part.js';

const ASSETS = 5000;
const CONES = 100_000;

/** `set` is the section of the page, and `name` the form. */
interface Form extends Measurement {
  attempt: Attempt;
  objective?: number;
}

const results = new Results<Form>('forms');

export const forms: Part = {
  summary: 'a portfolio with H and with a cone; 100,000 cones stacked and one by one',
  run,
  sections: () => {
    const all = results.all();
    return Object.fromEntries(all.map(({ set }) => [set, formTable(all.filter((form) => form.set === set))]));
  },
};

async function run(): Promise<void> {
  const portfolio = (form: 'H' | 'cone'): Model =>
    meanVariancePortfolio(ASSETS, new Random('portfolio'), form);
  await time('portfolio', '`H`', instanceOf(portfolio('H')), 'solve');
  await time('portfolio', 'a rotated cone', instanceOf(portfolio('cone')), 'solve');
  const stacked = instanceOf(geometricMedian(CONES, new Random('median')));
  await time('cones', '`stackedcones`', stacked, 'build and solve');
  await time(
    'cones',
    '`secondordercone`',
    { ...stacked, problem: withSeparateCones(stacked.model) },
    'build and solve',
  );
}

function instanceOf(model: Model): Instance {
  return { model, problem: toProblem(model), expected: { verdict: 'optimal' } };
}

async function time(set: string, name: string, instance: Instance, call: Call): Promise<void> {
  using trial = new OurTrial(instance);
  const attempt = await bestTime(trial.contestant({ threads: 1 }, call));
  const answer = attempt.outcome === 'solved' ? trial.answer() : undefined;
  results.save({
    set,
    name,
    attempt,
    objective: answer?.verdict === 'optimal' ? answer.objective : undefined,
  });
}

function formTable(all: Form[]): string {
  const rows = all.map(({ name, attempt, objective }) => [
    name,
    ...(attempt.outcome === 'solved'
      ? [duration(attempt.seconds), attempt.iterations]
      : [attempt.reason, NONE]),
    objective?.toPrecision(7) ?? NONE,
    ratio(secondsOf(attempt) / secondsOf(all[0].attempt)),
  ]);
  return table(['written with', 'time', 'iterations', 'objective', 'time over the first'], rows);
}
