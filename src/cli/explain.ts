/** A conflict in words: each of its constraints, written out under its name. */

import { type PackedProblem, packProblem } from '../problem/pack.js';
import type { AnyProblem } from '../problem/types.js';
import type { Conflict } from '../solve/types.js';
import { counted, listed } from '../wording.js';
import { rounded, WIDEST_NAME } from './report.js';
import { printable } from './streams.js';

/** A longer row is cut off, as is a longer list of variables. */
const MOST_TERMS = 8;

function variableName({ variableNames }: PackedProblem, j: number): string {
  return variableNames?.[j] || `x[${j}]`;
}

/** The nonzero terms of some rows. */
function termsOf({ rows }: PackedProblem, first: number, count: number): { j: number; value: number }[] {
  const [start, end] = [rows.rowPtr[first], rows.rowPtr[first + count]];
  const terms = Array.from(rows.colIndices.subarray(start, end), (j, k) => ({
    j,
    value: rows.values[start + k],
  }));
  return terms.filter(({ value }) => value !== 0);
}

/** A file's `>=` row was negated to become a row of `A`, so one that opens with a minus is turned round. */
function writtenRow(problem: PackedProblem, i: number): string {
  const terms = termsOf(problem, i, 1);
  const isEquality = i >= problem.inequalities;
  const sign = !isEquality && terms[0]?.value < 0 ? -1 : 1;
  const words = terms.slice(0, MOST_TERMS).map(({ j, value }) => {
    const size = Math.abs(value) === 1 ? '' : `${rounded(Math.abs(value))} `;
    return `${sign * value < 0 ? '-' : '+'} ${size}${variableName(problem, j)}`;
  });
  if (terms.length > MOST_TERMS) words.push(`+ (${counted(terms.length - MOST_TERMS, 'more term')})`);
  const comparison = isEquality ? '=' : sign < 0 ? '>=' : '<=';
  return `${words.join(' ').replace(/^\+ /, '') || '0'} ${comparison} ${rounded(sign * problem.rhs[i])}`;
}

function someVariables(problem: PackedProblem, variables: readonly number[]): string {
  const names = variables.slice(0, MOST_TERMS).map((j) => variableName(problem, j));
  return listed(variables.length > MOST_TERMS ? [...names, `${variables.length - MOST_TERMS} more`] : names);
}

export function explanation(given: AnyProblem, conflict: Conflict): string {
  const problem = packProblem(given);
  const { inequalities, equalities, coneSizes, lb, ub } = problem;
  const involved = new Set([...conflict.lower, ...conflict.upper]);
  const variablesOf = (first: number, count: number): number[] => {
    const variables = [...new Set(termsOf(problem, first, count).map(({ j }) => j))];
    for (const j of variables) involved.add(j);
    return variables;
  };
  const row = (i: number): string => {
    variablesOf(i, 1);
    return writtenRow(problem, i);
  };
  const cone = (kind: string, first: number, count: number): string =>
    `${kind} cone on ${someVariables(problem, variablesOf(first, count)) || 'constants'}`;
  const starts = [inequalities + equalities];
  for (const size of coneSizes) starts.push(starts[starts.length - 1] + size);

  const lines = [
    ...conflict.ineqlin.map((i) => [problem.inequalityNames?.[i] || `A[${i}]`, row(i)]),
    ...conflict.eqlin.map((i) => [problem.equalityNames?.[i] || `Aeq[${i}]`, row(inequalities + i)]),
    ...conflict.soc.map((k) => [
      problem.socNames?.[k] || `soc[${k}]`,
      cone('second-order', starts[k], coneSizes[k]),
    ]),
    ...(conflict.cones ?? []).map((k) => {
      const { kind, first, rows } = problem.cones[k];
      return [problem.coneNames?.[k] || `cones[${k}]`, cone(kind, first, rows)];
    }),
    ...conflict.lower.map((j) => ['(bound)', `${variableName(problem, j)} >= ${rounded(lb[j])}`]),
    ...conflict.upper.map((j) => ['(bound)', `${variableName(problem, j)} <= ${rounded(ub[j])}`]),
  ];
  const width = lines.reduce((widest, [name]) => Math.max(widest, Math.min(name.length, WIDEST_NAME)), 0);
  const integers = [...(problem.integers ?? [])].filter((j) => involved.has(j));
  const whole =
    integers.length > 0 ? `, with whole numbers for ${printable(someVariables(problem, integers))}` : '';
  const lead =
    lines.length === 1
      ? 'This constraint cannot hold'
      : `These ${lines.length} constraints cannot hold together`;
  const table = lines.map(([name, text]) => `${printable(`  ${name.padEnd(width)}  ${text}`)}\n`).join('');
  const end = conflict.minimal
    ? 'Without any one of them, the others can.'
    : 'Fewer may do: that was not settled.';
  return `\n${lead}${whole}:\n${table}${lines.length > 1 ? `${end}\n` : ''}`;
}
