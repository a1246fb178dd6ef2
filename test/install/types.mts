import { coneprog, type Problem, secondordercone } from 'coneprog';
import { minimize, norm, sum, variable } from 'coneprog/model';

const problem: Problem = { f: [1], socConstraints: secondordercone([[1]], [0], [0], -1) };
const result = coneprog(problem, { maxIterations: 50 });
if (result.status === 'optimal') result.x satisfies number[];
if (result.exitflag === -3) result.certificate.ray satisfies number[];

// @ts-expect-error x is null when there is no solution
result.x satisfies number[];

const x = variable(2);
const solution = minimize(norm(x), { line: sum(x).eq(1) }).solve();
if (solution.status === 'optimal') {
  solution.dual('line') satisfies number[];
  // @ts-expect-error the model has no constraint of this name
  solution.dual('circle');
}
