import type { IntegerResult, Multipliers as Lambda, Problem, Result } from 'coneprog';
import type { Multipliers } from '../judge/errors.js';
import type { Answer } from '../judge/judge.js';
import { senseSign } from '../model/from-problem.js';

/** A result's numbers as the judge takes them. The best point of an unfinished solve stands as an optimum. */
export function answerOf(problem: Problem, result: Result | IntegerResult): Answer {
  const sign = senseSign(problem);
  if (result.status === 'unbounded')
    return { verdict: 'unbounded', ray: Float64Array.from(result.certificate.ray) };
  if (result.status === 'infeasible') {
    return { verdict: 'infeasible', certificate: result.certificate ? stack(result.certificate) : undefined };
  }
  const point = result.x ? { x: new Float64Array(result.x), objective: sign * result.fval } : undefined;
  if (point && result.lambda && !('bound' in result.output)) {
    return { verdict: 'optimal', ...point, multipliers: stack(result.lambda) };
  }
  const bound = 'bound' in result.output ? sign * result.output.bound : -Infinity;
  return { verdict: 'searched', point, bound, isOptimal: result.status === 'optimal' };
}

function stack({ ineqlin, eqlin, socDual, cones = [], lower, upper }: Lambda): Multipliers {
  const parts = [ineqlin, eqlin, ...socDual, ...cones];
  const rows = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let next = 0;
  for (const part of parts) {
    rows.set(part, next);
    next += part.length;
  }
  return { rows, lower: new Float64Array(lower), upper: new Float64Array(upper) };
}
