// What a run of the corpus prints.

import { duration, ratio, table } from '../report/markdown.js';
import { geometricMean, sum } from '../report/statistics.js';
import { type Graded, gradedId } from './check.js';

/** How many of the problems that changed most are named, each way. */
const MOST_CHANGED = 5;
/** Seconds. A shorter solve's time is too unsteady to be named as a change. */
const STEADY_SECONDS = 0.005;

export function resultLine(result: Graded): string {
  const { grade, iterations = '–', seconds = NaN, nodes, linearSolver = '', reason } = result;
  const method = nodes === undefined ? linearSolver : `${nodes} nodes`;
  const figures = `${String(iterations).padStart(4)} it ${duration(seconds).padStart(8)} ${method.padEnd(9)}`;
  return `${grade.padEnd(8)} ${gradedId(result).padEnd(40)} ${figures} ${reason}`.trimEnd();
}

/** The results by form where there are several, else by set. */
function groups<T>(items: T[], resultOf: (item: T) => Graded): [string, T[]][] {
  const key = new Set(items.map((item) => resultOf(item).form)).size > 1 ? 'form' : 'set';
  const names = [...new Set(items.map((item) => resultOf(item)[key]))];
  const parts = names.map((name): [string, T[]] => [
    name,
    items.filter((item) => resultOf(item)[key] === name),
  ]);
  return parts.length > 1 ? [...parts, ['all', items]] : parts;
}

export function countsTable(results: Graded[]): string {
  const grades = ['solved', 'unsolved', 'wrong'];
  if (results.some(({ grade }) => grade === 'refused')) grades.push('refused');
  const hasNodes = results.some(({ nodes }) => nodes !== undefined);
  const rows = groups(results, (result) => result).map(([name, group]) => [
    name,
    group.length,
    ...grades.map((wanted) => group.filter(({ grade }) => grade === wanted).length),
    sum(group.map(({ iterations = 0 }) => iterations)),
    duration(sum(group.map(({ seconds = 0 }) => seconds))),
    ...(hasNodes ? [sum(group.map(({ nodes = 0 }) => nodes))] : []),
  ]);
  return table(['', 'problems', ...grades, 'iterations', 'CPU time', ...(hasNodes ? ['nodes'] : [])], rows);
}

interface Pair {
  now: Graded;
  before: Graded;
}

/** This run over an earlier one: the grades that changed, and the ratios on the problems that both solved. */
export function comparison(results: Graded[], earlier: Graded[]): string {
  const byId = new Map(earlier.map((result) => [gradedId(result), result]));
  const pairs = results.flatMap((now): Pair[] => {
    const before = byId.get(gradedId(now));
    return before ? [{ now, before }] : [];
  });
  const solved = pairs.filter(({ now, before }) => now.grade === 'solved' && before.grade === 'solved');
  const rows = groups(solved, ({ now }) => now).map(([name, group]) => [
    name,
    group.length,
    ratio(geometricMean(group.map((pair) => change(pair, 'iterations')))),
    ratio(geometricMean(group.map((pair) => change(pair, 'seconds')))),
  ]);
  const steady = solved.filter(
    ({ now, before }) => Math.max(now.seconds ?? 0, before.seconds ?? 0) >= STEADY_SECONDS,
  );
  return [
    table(['now over before', 'both solve', 'iterations', 'CPU time'], rows),
    ...pairs
      .filter(({ now, before }) => now.grade !== before.grade)
      .map(({ now, before }) => `${gradedId(now)}: ${before.grade} → ${now.grade}`),
    ...mostChanged(solved, 'iterations', ['fewer iterations', 'more iterations'], String),
    ...mostChanged(steady, 'seconds', ['faster', 'slower'], duration),
  ].join('\n');
}

function change({ now, before }: Pair, figure: 'iterations' | 'seconds'): number {
  return (now[figure] ?? NaN) / (before[figure] ?? NaN);
}

function mostChanged(
  pairs: Pair[],
  figure: 'iterations' | 'seconds',
  titles: [down: string, up: string],
  show: (value: number) => string,
): string[] {
  const changed = (sign: number): string[] =>
    pairs
      .filter((pair) => sign * (change(pair, figure) - 1) > 0)
      .sort((a, b) => sign * (change(b, figure) - change(a, figure)))
      .slice(0, MOST_CHANGED)
      .map(
        ({ now, before }) => `${gradedId(now)} ${show(before[figure] ?? NaN)} → ${show(now[figure] ?? NaN)}`,
      );
  return [changed(-1), changed(1)].flatMap((list, k) =>
    list.length > 0 ? [`${titles[k]}: ${list.join('; ')}`] : [],
  );
}
