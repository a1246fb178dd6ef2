// The solved counts, as docs/benchmarks.md shows them.

import { DISGUISES } from '../judge/disguises.js';
import { code, integer, table } from '../report/markdown.js';
import { type Form, type Graded, gradedId } from './check.js';
import { PUBLISHED_DISGUISED } from './plan.js';

export function publishedCounts(results: Graded[]): string {
  const forms: Form[] = ['plain', ...DISGUISES];
  const rows = [...new Set(results.map(({ set }) => set))].map((set) => {
    const members = results.filter((result) => result.set === set);
    const solved = forms.map((form) => {
      const tried = members.filter((result) => result.form === form);
      return `${tried.filter(({ grade }) => grade === 'solved').length} of ${tried.length}`;
    });
    return [code(set), ...solved, members.filter(({ grade }) => grade === 'wrong').length];
  });
  const failed = results.filter(
    ({ form, grade }) => grade === 'wrong' || (form === 'plain' && grade !== 'solved'),
  );
  const list = failed.map((result) => `${code(gradedId(result))} (${result.grade})`).join(', ');
  return [
    table(['set', 'as it is', ...DISGUISES.map((name) => name.replace('-', ' ')), 'wrong answers'], rows),
    `The disguises take the problems below ${integer(PUBLISHED_DISGUISED)} nonzeros.${list && ` Failures: ${list}.`}`,
  ].join('\n\n');
}
