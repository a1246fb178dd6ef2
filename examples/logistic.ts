// A logistic regression: the chance that a patient responds, from the dose. Writes a plot to the path given.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { logistic, matmul, minimize, sum, variable } from 'coneprog/model';
import { assertClose } from './lib/check.js';
import { type Point, plot } from './lib/plot.js';
import { seededUniform } from './lib/random.js';
import { inner } from './lib/vectors.js';

const chance = ([intercept, slope]: number[], dose: number): number =>
  1 / (1 + Math.exp(-intercept - slope * dose));

// A made-up trial with 25 patients at each of 20 doses.
const uniform = seededUniform(11);
const doses = Array.from({ length: 20 }, (_, k) => 5 * (k + 1));
const patients = doses.flatMap((dose) =>
  Array.from({ length: 25 }, () => ({ dose, responded: uniform() < chance([-4, 0.08], dose) })),
);

// A patient's term in the negative log-likelihood is log(1 + exp(∓score)).
const coefficients = variable(2);
const scores = matmul(
  patients.map(({ dose }) => [1, dose]),
  coefficients,
);
const signs = patients.map(({ responded }) => (responded ? -1 : 1));
const solution = minimize(sum(logistic(scores.times(signs)))).solve();
assert.ok(solution.status === 'optimal', solution.output.message);
const fit = solution.values(coefficients);
console.log(`Half of the patients respond at ${(-fit[0] / fit[1]).toFixed(1)} mg.`);

// At the best fit, the errors have a mean of 0 and do not go with the dose.
const errors = patients.map(
  ({ dose, responded }) => (Number(responded) - chance(fit, dose)) / patients.length,
);
assertClose(
  inner(
    errors,
    patients.map(() => 1),
  ),
  0,
  1e-3,
);
assertClose(
  inner(
    errors,
    patients.map(({ dose }) => dose / 100),
  ),
  0,
  1e-3,
);

const observed = doses.map((dose): Point => {
  const group = patients.filter((patient) => patient.dose === dose);
  return [dose, (100 * group.filter(({ responded }) => responded).length) / group.length];
});
const curve = Array.from({ length: 51 }, (_, k): Point => [2 * k, 100 * chance(fit, 2 * k)]);
const path = process.argv[2] ?? 'logistic.svg';
writeFileSync(
  path,
  plot({
    title: 'A logistic fit',
    xLabel: 'Dose (mg)',
    yLabel: 'Patients who respond (%)',
    series: [
      { label: 'Fit', kind: 'line', points: curve },
      { label: 'Observed', kind: 'dots', points: observed },
    ],
  }),
);
console.log(`Wrote ${path}`);
