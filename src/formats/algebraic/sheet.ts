/** A problem laid out for an MPS or LP file: every variable and row with a name that the format can hold. */

import type { PackedMatrix, PackedProblem } from '../../problem/pack.js';
import { checkSum, Entries, entriesOf, summed } from '../entries.js';
import { fault } from '../faults.js';

/** What a format takes for a name. */
export interface Dialect {
  label: string;
  /** The name itself if the format can hold it, and otherwise one like it. */
  legal(name: string): string;
}

export interface SheetRow {
  name: string;
  type: 'L' | 'G' | 'E';
  rhs: number;
  /** Each is value · x[i] · x[j]. */
  quadratic?: [i: number, j: number, value: number][];
}

export interface Sheet {
  maximize: boolean;
  objectiveName: string;
  offset: number;
  /** The problem's variables, and then those that stand for the entries of its cones. */
  variables: { name: string; cost: number; lb: number; ub: number; integer: boolean }[];
  /** The upper triangle of H. */
  triangle: PackedMatrix | null;
  rows: SheetRow[];
  /** The rows' linear parts, without zeros. */
  entries: Entries;
}

/** What other programs take for no limit. */
export const NO_LIMIT = 1e30;

/** Leaves room, within the 255 bytes that most programs allow, for an ending that tells equal names apart. */
export const LONGEST_WRITTEN_NAME = 240;

/** Two triangles of H that differ by more than this, relatively, are not one matrix with rounding. */
const ASYMMETRY = 1e-9;

/** Different legal names. One that is legal and first of its spelling stays; '' becomes `fallback` and a number. */
function distinctNames(given: readonly string[], fallback: string, dialect: Dialect): string[] {
  const wishes = given.map((name, i) => (name === '' ? fallback + i : dialect.legal(name)));
  const taken = new Set<string>();
  const claim = (name: string): boolean => taken.size < taken.add(name).size;
  const kept = wishes.map((name, i) => name === given[i] && claim(name));
  const endings = new Map<string, number>();
  return wishes.map((wish, i) => {
    if (kept[i] || claim(wish)) return wish;
    let ending = endings.get(wish) ?? 2;
    while (!claim(`${wish}_${ending}`)) ending++;
    endings.set(wish, ending);
    return `${wish}_${ending}`;
  });
}

function upperTriangle(H: PackedMatrix, file: string): PackedMatrix | null {
  const { count, rows, cols, values } = entriesOf(summed(H, file));
  const [mean, skew] = [new Entries(count), new Entries(count)];
  for (let k = 0; k < count; k++) {
    const [i, j] = [Math.min(rows[k], cols[k]), Math.max(rows[k], cols[k])];
    if (values[k] === 0) continue;
    mean.add(i, j, i === j ? values[k] : values[k] / 2, 0);
    skew.add(i, j, Math.sign(cols[k] - rows[k]) * values[k], 0);
  }
  const triangle = mean.compress(H.rows, H.cols, ({ sum }) => checkSum(sum, file, 0));
  const differences = entriesOf(skew.compress(H.rows, H.cols));
  const largest = triangle.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const k = differences.values.findIndex((difference) => Math.abs(difference) > ASYMMETRY * largest);
  if (k >= 0) {
    const [i, j] = [differences.rows[k], differences.cols[k]];
    throw fault(file, 0, `H is not symmetric: H[${i}][${j}] and H[${j}][${i}] differ`, 'NOT_SYMMETRIC');
  }
  return mean.count > 0 ? triangle : null;
}

class SheetBuilder {
  readonly variables: Sheet['variables'];
  readonly rows: SheetRow[] = [];
  readonly entries = new Entries();
  readonly #matrix: PackedMatrix;
  readonly #rhs: Float64Array;

  constructor({ f, lb, ub, variableNames, integers, rows, rhs }: PackedProblem, file: string) {
    this.variables = Array.from(f, (cost, j) => {
      return { name: variableNames?.[j] ?? '', cost, lb: lb[j], ub: ub[j], integer: false };
    });
    for (const j of integers ?? []) this.variables[j].integer = true;
    this.#matrix = summed(rows, file);
    this.#rhs = rhs;
  }

  /** An inequality with only negative terms reads better turned round. */
  linear(i: number, type: 'L' | 'E', name = ''): void {
    const { rowPtr, colIndices, values } = this.#matrix;
    const terms = values.subarray(rowPtr[i], rowPtr[i + 1]);
    const turned = type === 'L' && terms.some((value) => value < 0) && !terms.some((value) => value > 0);
    const sign = turned ? -1 : 1;
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      if (values[k] !== 0) this.entries.add(this.rows.length, colIndices[k], sign * values[k], 0);
    }
    const rhs = this.#rhs[i] === Infinity ? NO_LIMIT : this.#rhs[i];
    this.rows.push({ name, type: turned ? 'G' : type, rhs: sign * rhs + 0 });
  }

  /** A cone is the row x'x − t² ≤ 0 or x'x − 2uv ≤ 0, on variables that each equal one of its entries. */
  cone(first: number, size: number, heads: number, name: string): void {
    const members = new Set<number>();
    for (let k = 0; k < size; k++) {
      const alone = this.#alone(first + k);
      const serves =
        alone !== undefined && !members.has(alone) && (k >= heads || this.variables[alone].lb >= 0);
      members.add(serves ? alone : this.#standIn(first + k, `${name}_${k}`, k < heads));
    }
    const [u, v] = members;
    const quadratic: SheetRow['quadratic'] = [...members].slice(heads).map((j) => [j, j, 1]);
    quadratic.push(heads === 1 ? [u, u, -1] : [u, v, -2]);
    this.rows.push({ name, type: 'L', rhs: 0, quadratic });
  }

  /** The variable that is all of a cone's entry, if one is. */
  #alone(i: number): number | undefined {
    const { rowPtr, colIndices, values } = this.#matrix;
    const k = rowPtr[i];
    return rowPtr[i + 1] === k + 1 && values[k] === 1 && this.#rhs[i] === 0 ? colIndices[k] : undefined;
  }

  #standIn(i: number, name: string, isHead: boolean): number {
    const j =
      this.variables.push({ name, cost: 0, lb: isHead ? 0 : -Infinity, ub: Infinity, integer: false }) - 1;
    this.linear(i, 'E', `${name}_is`);
    this.entries.add(this.rows.length - 1, j, -1, 0);
    return j;
  }
}

export function toSheet(problem: PackedProblem, dialect: Dialect, file: string): Sheet {
  const { inequalities, equalities, maximize, offset, H } = problem;
  const beyond = problem.cones.find(({ rows }) => rows > 0);
  if (beyond) {
    const cause = `${dialect.label} cannot hold ${beyond.kind} cones; write .json${H ? '' : ' or .cbf'} instead`;
    throw fault(file, 0, cause, 'FILE_UNSUPPORTED');
  }
  const builder = new SheetBuilder(problem, file);
  for (let i = 0; i < inequalities; i++) builder.linear(i, 'L', problem.inequalityNames?.[i]);
  for (let i = 0; i < equalities; i++) builder.linear(inequalities + i, 'E', problem.equalityNames?.[i]);
  let first = inequalities + equalities;
  for (const [k, size] of problem.coneSizes.entries()) {
    builder.cone(first, size, problem.rotated[k] ? 2 : 1, problem.socNames?.[k] || `cone${k}`);
    first += size;
  }
  const { variables, rows, entries } = builder;
  const rename = (list: { name: string }[], fallback: string): void => {
    const names = distinctNames(
      list.map(({ name }) => name),
      fallback,
      dialect,
    );
    for (const [i, item] of list.entries()) item.name = names[i];
  };
  const objective = { name: 'obj' };
  rename(variables, 'x');
  rename([...rows, objective], 'c');
  const triangle = H && upperTriangle(H, file);
  return { maximize, objectiveName: objective.name, offset, variables, triangle, rows, entries };
}
