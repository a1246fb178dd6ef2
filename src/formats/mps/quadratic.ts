/** What the quadratic sections of an MPS file mean. Programs list one triangle or both, with a half or without. */

import type { PackedMatrix } from '../../problem/pack.js';
import type { Columns } from '../algebraic/columns.js';
import { checkSum, Entries } from '../entries.js';
import { fault, quoted } from '../faults.js';
import type { Reading } from '../reading.js';

export interface QuadraticSection {
  keyword: 'QUADOBJ' | 'QMATRIX' | 'QSECTION' | 'QCMATRIX';
  /** Its row, or −1 if it names none and so belongs to the objective. */
  row: number;
  line: number;
  entries: Entries;
}

/** The first entry off the diagonal whose mirror image is given too, and the first whose is not; or −1. */
function findMirrors({ count, rows, cols, values }: Entries): { mirrored: number; lone: number } {
  const order = Uint32Array.from({ length: count }, (_, k) => k).filter((k) => rows[k] !== cols[k]);
  const low = rows.map((i, k) => Math.min(i, cols[k]));
  const high = rows.map((i, k) => Math.max(i, cols[k]));
  const compare = (a: number, b: number): number => low[a] - low[b] || high[a] - high[b];
  order.sort((a, b) => compare(a, b) || a - b);
  let [mirrored, lone] = [Infinity, Infinity];
  for (let start = 0, end = 0; start < order.length; start = end) {
    const first = order[start];
    let mirror = Infinity;
    for (; end < order.length && compare(first, order[end]) === 0; end++) {
      if (rows[order[end]] !== rows[first]) mirror = Math.min(mirror, order[end]);
    }
    mirrored = Math.min(mirrored, mirror);
    if (mirror === Infinity && values[first] !== 0) lone = Math.min(lone, first);
  }
  return { mirrored: mirrored < Infinity ? mirrored : -1, lone: lone < Infinity ? lone : -1 };
}

export class QuadraticReader {
  /** Pyomo lists both triangles in QUADOBJ, and means each entry once. */
  constructor(
    readonly columns: Columns,
    readonly reading: Reading,
    readonly byPyomo: boolean,
  ) {}

  /** The H of the objective's ½x'Hx. Whether a whole matrix's triangles agree, the solver judges. */
  hessian(section: QuadraticSection): PackedMatrix {
    const { columns, reading } = this;
    return this.#whole(section).compress(columns.count, columns.count, ({ row, col, line, sum }) => {
      checkSum(sum, reading.name, line);
      if (section.keyword === 'QCMATRIX' || row > col) return;
      reading.warn(
        'repeated entry',
        line,
        () => `${this.#gives(section, row, col)} a second time; the values are added up`,
      );
    });
  }

  /** A row's quadratic part, with one entry for each term. */
  terms(section: QuadraticSection): Entries {
    if (section.keyword === 'QCMATRIX') return section.entries;
    const terms = this.#whole(section);
    for (let k = 0; k < terms.count; k++) terms.values[k] /= 2;
    return terms;
  }

  #gives({ keyword }: QuadraticSection, i: number, j: number): string {
    return `${keyword} gives ${quoted(this.columns.text(i))} and ${quoted(this.columns.text(j))}`;
  }

  /** Both triangles of the section's Q in ½x'Qx. */
  #whole(section: QuadraticSection): Entries {
    const { keyword, entries } = section;
    const { count, rows, cols, values, lines } = entries;
    const { reading } = this;
    if (keyword !== 'QCMATRIX') {
      const { mirrored, lone } = findMirrors(entries);
      const gives = (k: number): string => this.#gives(section, rows[k], cols[k]);
      if (keyword === 'QMATRIX') {
        if (lone < 0) return entries;
        const cause = `${gives(lone)} in one order only; for one triangle, use QUADOBJ`;
        throw fault(reading.name, lines[lone], cause, 'NOT_SYMMETRIC');
      }
      if (mirrored >= 0 && lone < 0 && (keyword === 'QSECTION' || this.byPyomo)) {
        const choice = 'lists both triangles, and is taken as the whole matrix; some programs add the two up';
        reading.warn('both triangles', section.line, () => `${keyword} ${choice}`);
        return entries;
      }
      if (mirrored >= 0) {
        const choice = 'in both orders, which are added up; if each is meant once, use QMATRIX';
        reading.warn('both triangles', lines[mirrored], () => `${gives(mirrored)} ${choice}`);
      }
    }
    const whole = new Entries(2 * count);
    for (let k = 0; k < count; k++) {
      whole.add(rows[k], cols[k], values[k], lines[k]);
      if (rows[k] !== cols[k] || keyword === 'QCMATRIX') whole.add(cols[k], rows[k], values[k], lines[k]);
    }
    return whole;
  }
}
