/**
 * Turns entries of expressions into linear forms. An entry that is read once is written straight into the
 * form that reads it, and one that is read more often is built once and kept, so the work is linear in the
 * size of the model. Each use of a nonlinear function becomes a new column, with its definition beside it.
 */

import type { Atom, Rewriter } from '../graph/atom.js';
import type { Comparison } from '../graph/comparison.js';
import { atomOf } from '../graph/evaluate.js';
import { Form } from '../graph/form.js';
import { hasVariables, type Linear, type Node, NUMBER, type Terms, VARIABLE } from '../graph/node.js';
import { SCALAR, sizeOf } from '../graph/shape.js';
import type { Value } from '../graph/value.js';
import { Accumulator } from './accumulator.js';
import { assignColumns, type Columns, columnOf, type Variable } from './columns.js';
import { isDerived, type Reads } from './reads.js';
import type { Snapshot } from './snapshot.js';

/**
 * A form of more columns than this, which would be copied more often than this, gets a column of its own.
 * Otherwise a running total that is constrained at each step would fill a triangle.
 */
const LONG_FORM = 8;
const MANY_COPIES = 8;

/** Terms are added by recursion to this depth, which is quickest. Deeper ones wait on a stack. */
const DEEPEST_CALL = 64;

const NO_FORMS: readonly Form[] = [];

const isConstant = (form: Form): boolean => form.isConstant;

/** What an added column stands for: atom(x, y), or without an atom the form x[0]. */
export interface Definition {
  atom: Atom | undefined;
  x: readonly Form[];
  y: readonly Form[];
  /** The number of forms that hold the column. */
  uses: number;
  /** It, or a function under it, is not defined everywhere. */
  hasDomain: boolean;
}

/** A form that is kept, and the number of times that its terms are copied on their way to its readers. */
interface Kept {
  form: Form;
  copies: number;
}

export class Lowering implements Terms, Rewriter {
  readonly columns: Columns;
  readonly valueFor: (node: Node) => Value;
  /** One for each column after the caller's; a plain free variable has none. */
  readonly #definitions: (Definition | undefined)[] = [];
  /** By slot. */
  readonly #starts: number[];
  readonly #kept: (Kept[] | undefined)[];

  readonly #sum = new Accumulator();
  #copies = 0;
  #depth = 0;
  /** The entries of linear nodes that wait to be added to the sum. */
  readonly #waiting: { node: Node; entry: number; weight: number }[] = [];

  /** `mayShorten` says whether a node's long forms may get columns of their own. */
  constructor(snapshot: Snapshot, reads: Reads, mayShorten: (node: Node) => boolean) {
    const { order } = snapshot;
    this.valueFor = snapshot.valueFor;
    this.columns = assignColumns(order);
    this.#starts = new Array(order.length);
    this.#kept = new Array(order.length);
    for (const [k, { slot }] of this.columns.variables.entries()) this.#starts[slot] = this.columns.starts[k];
    reads.passDown();
    for (const node of order) {
      if (!isDerived(node) || (node.operation.kind === 'linear' && reads.isUnshared(node))) continue;
      reads.forEach(node, (entry, count) => this.#keep(node, entry, count, mayShorten));
    }
  }

  /** The number of columns, the added ones included. Reading forms adds none. */
  get count(): number {
    return this.columns.count + this.#definitions.length;
  }

  /** An entry of a node, which may be a scalar. */
  form(node: Node, entry: number): Form {
    this.add(node, node.shape === SCALAR ? 0 : entry, 1);
    return this.#take(0);
  }

  forms(node: Node): Form[] {
    const forms = new Array<Form>(sizeOf(node.shape));
    for (let entry = 0; entry < forms.length; entry++) forms[entry] = this.form(node, entry);
    return forms;
  }

  /** An entry of sign·(right + δ − left), without a side that is `omitted`. */
  difference({ left, right }: Comparison, omitted: Node | undefined, entry: number, sign: number): Form {
    if (right !== omitted) this.add(right, right.shape === SCALAR ? 0 : entry, sign);
    if (left !== omitted) this.add(left, left.shape === SCALAR ? 0 : entry, -sign);
    return this.#take(sign);
  }

  definition(column: number): Definition | undefined {
    return column < this.columns.count ? undefined : this.#definitions[column - this.columns.count];
  }

  /** Notes that the form will be part of the problem, and says whether it holds any defined column. */
  use({ columns }: Form): boolean {
    let found = false;
    for (let k = 0; k < columns.length; k++) {
      const definition = this.definition(columns[k]);
      if (definition === undefined) continue;
      definition.uses++;
      found = true;
    }
    return found;
  }

  variable(definition?: Definition): Form {
    return Form.column(this.columns.count + this.#definitions.push(definition) - 1);
  }

  apply(atom: Atom, x: readonly Form[], y = NO_FORMS): Form {
    if (x.every(isConstant) && y.every(isConstant)) {
      const constants = (forms: readonly Form[]): number[] => forms.map((form) => form.constant);
      const value = atom.value(constants(x), constants(y));
      // Outside the domain, the cones make the model infeasible.
      if (Number.isFinite(value)) return Form.of(value);
    }
    return atom.rewrite?.(this, x, y) ?? this.#define(atom, x, y);
  }

  add(node: Node, entry: number, weight: number): void {
    const { operation } = node;
    if (operation === VARIABLE) {
      this.#sum.addColumn(this.#starts[node.slot] + columnOf(node as Variable, entry), weight);
      return;
    }
    if (!hasVariables(node)) {
      this.#sum.addConstant(
        weight * (operation === NUMBER ? (node.data as number) : this.valueFor(node).dense[entry]),
      );
      return;
    }
    const kept = this.#kept[node.slot]?.[entry];
    if (kept !== undefined) {
      this.#sum.addForm(kept.form, weight);
      this.#copies = Math.max(this.#copies, kept.copies);
    } else if (this.#depth < DEEPEST_CALL) {
      this.#depth++;
      (operation as Linear).terms(node, entry, weight, this);
      this.#depth--;
    } else {
      this.#waiting.push({ node, entry, weight });
    }
  }

  addDense(node: Node, start: number, stride: number, weight: number, matrix: Value, row: number): boolean {
    if (node.operation !== VARIABLE || (node as Variable).data.symmetric) return false;
    this.#sum.addDense(this.#starts[node.slot] + start, stride, weight, matrix, row);
    return true;
  }

  #take(shift: number): Form {
    for (let next = this.#waiting.pop(); next !== undefined; next = this.#waiting.pop()) {
      this.add(next.node, next.entry, next.weight);
    }
    return this.#sum.take(shift);
  }

  #define(atom: Atom | undefined, x: readonly Form[], y: readonly Form[]): Form {
    let hasDomain = atom?.hasDomain === true;
    for (const form of y.length === 0 ? x : [...x, ...y]) {
      if (this.use(form)) hasDomain ||= form.columns.some((column) => this.definition(column)?.hasDomain);
    }
    return this.variable({ atom, x, y, uses: 0, hasDomain });
  }

  /** Builds an entry that is read `count` times, unless it can wait for its reader. */
  #keep(node: Node, entry: number, count: number, mayShorten: (node: Node) => boolean): void {
    const isLinear = node.operation.kind === 'linear';
    if (isLinear && count === 1) return;
    this.#copies = 0;
    const form = isLinear ? this.form(node, entry) : this.#nonlinear(node, entry);
    const copies = (isLinear ? this.#copies : 0) + count - 1;
    const shorten = copies >= MANY_COPIES && form.columns.length > LONG_FORM && mayShorten(node);
    const kept = shorten ? { form: this.#define(undefined, [form], NO_FORMS), copies: 0 } : { form, copies };
    const all = this.#kept[node.slot] ?? new Array(1);
    all[entry] = kept;
    this.#kept[node.slot] = all;
  }

  #nonlinear(node: Node, entry: number): Form {
    const { atom, x, y } = atomOf(node, this.valueFor);
    if (atom.entrywise) return this.apply(atom, [this.form(x, entry)], y && [this.form(y, entry)]);
    return this.apply(atom, this.forms(x), y && this.forms(y));
  }
}
