// Two of MATLAB's documented examples, and situations in which users saw other solvers fail.
import { coneprog, type Problem, verify } from 'coneprog';
import { describe, expect, test } from 'vitest';
import cases from './small.json';
import { expectClose, LINEAR_SOLVERS } from './support.js';

describe.each(LINEAR_SOLVERS)('linearSolver %s', (linearSolver) => {
  test.each(cases)('$name', ({ problem, exitflag, fval, x }) => {
    const result = coneprog(problem as Problem, { linearSolver });
    expect(result.exitflag, result.output.message).toBe(exitflag);
    if (fval !== undefined) expectClose(result.fval, fval, 1e-5);
    if (x !== undefined) expectClose(result.x, x, 1e-3);
    expect(verify(problem as Problem, result).ok).toBe(true);
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
    if (linearSolver !== 'auto') expect(result.output.linearsolver).toBe(linearSolver);
  });
});
