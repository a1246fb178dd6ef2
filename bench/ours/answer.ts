import type { Multipliers as Lambda, Problem, Result } from 'coneprog';
import type { Multipliers } from '../judge/errors.js';
import type { Answer } from '../judge/judge.js';
import { senseSign } from '../model/from-problem.js';

/** A result's numbers as the judge takes them. The best point of an unfinished solve stands as an optimum. */
export function answerOf(problem: Problem, result: Result): Answer {
  if (result.status === 'infeasible')
    return { verdict: 'infeasible', certificate: stack(result.certificate) };
  if (result.status === 'unbounded')
    return { verdict: 'unbounded', ray: Float64Array.from(result.certificate.ray) };
  return {
    verdict: 'optimal',
    x: new Float64Array(result.x),
    multipliers: stack(result.lambda),
    objective: senseSign(problem) * result.fval,
  };
}

function stack({ ineqlin, eqlin, socDual, lower, upper }: Lambda): Multipliers {
  const parts = [ineqlin, eqlin, ...socDual];
  const rows = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let next = 0;
  for (const part of parts) {
    rows.set(part, next);
    next += part.length;
  }
  return { rows, lower: new Float64Array(lower), upper: new Float64Array(upper) };
}
