// The examples, each as a model and as matrices that were written by hand beforehand.

import { coneprog, type Options, type Problem, Solver, secondordercone, sparse } from 'coneprog';
import { parameter } from 'coneprog/model';
import { ballModel, cloud, readings, robustModel } from '../../examples/models/fits.js';
import { landingData, landingModel, landingProblem } from '../../examples/models/landing.js';
import { portfolioData, portfolioModel, portfolioProblem } from '../../examples/models/portfolio.js';

/** What the peers need to write the same models. */
export const DATA = {
  portfolio: portfolioData(),
  landing: landingData(),
  points: cloud(),
  fit: { ...readings(), rho: 0.5 },
};

/** Each way returns the objective. `model` writes the model, and returns the call that compiles and solves it. */
export interface Example {
  byHand(): number | null;
  model(): () => number | null;
}

const OPTIONS: Options = { threads: 1 };
const WARM: Options = { ...OPTIONS, warmStart: true };
const FIRST_THREE = [
  [0, 1, 2],
  [0, 1, 2],
  [1, 1, 1],
] as const;
const RISKS = Array.from({ length: 25 }, (_, step) => 0.1 + 0.005 * step);

function example(
  problem: Problem,
  write: () => { model: { solve(options: Options): { objective: number | null } } },
): Example {
  return {
    byHand: () => coneprog(problem, OPTIONS).fval,
    model() {
      const { model } = write();
      return () => model.solve(OPTIONS).objective;
    },
  };
}

function ballProblem(): Problem {
  const [centre, radius] = [sparse(...FIRST_THREE, 3, 4), [0, 0, 0, 1]];
  return { f: radius, socConstraints: DATA.points.map((point) => secondordercone(centre, point, radius, 0)) };
}

function robustProblem({ A, b, rho } = DATA.fit): Problem {
  const residual = secondordercone(
    A.map((row) => [...row, 0, 0]),
    b,
    [0, 0, 0, 1, 0],
    0,
  );
  const size = secondordercone(sparse(...FIRST_THREE, 3, 5), [], [0, 0, 0, 0, 1], 0);
  return { f: [0, 0, 0, 1, rho], socConstraints: [residual, size] };
}

function frontier(): Example {
  const problems = RISKS.map((riskLimit) => portfolioProblem({ ...DATA.portfolio, riskLimit }));
  return {
    byHand() {
      using solver = new Solver(problems[0], WARM);
      return problems.reduce((sum, { socConstraints }) => {
        solver.update({ socConstraints });
        return sum + (solver.solve().fval ?? NaN);
      }, 0);
    },
    model() {
      const limit = parameter(0);
      const { model } = portfolioModel(DATA.portfolio, limit);
      return () => {
        using solved = model;
        return RISKS.reduce((sum, risk) => {
          limit.set(risk);
          return sum + (solved.solve(WARM).objective ?? NaN);
        }, 0);
      };
    },
  };
}

export const EXAMPLES: Record<string, Example> = {
  portfolio: example(portfolioProblem(DATA.portfolio), () => portfolioModel(DATA.portfolio)),
  frontier: frontier(),
  landing: example(landingProblem(DATA.landing), () => landingModel(DATA.landing)),
  'enclosing-ball': example(ballProblem(), () => ballModel(DATA.points)),
  'robust-least-squares': example(robustProblem(), () => robustModel(DATA.fit.A, DATA.fit.b, DATA.fit.rho)),
};
