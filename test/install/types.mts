import { coneprog, type Problem, secondordercone } from 'coneprog';

const problem: Problem = { f: [1], socConstraints: secondordercone([[1]], [0], [0], -1) };
const result = coneprog(problem, { maxIterations: 50 });
if (result.status === 'optimal') result.x satisfies number[];
if (result.exitflag === -3) result.certificate.ray satisfies number[];

// @ts-expect-error x is null when there is no solution
result.x satisfies number[];
