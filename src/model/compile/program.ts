/** The cone program that a model becomes, while it is written and afterwards. */

import type { AnyProblem, ConicConstraint, CsrMatrix, StackedCones } from '../../problem/types.js';
import type { Groups } from '../../solve/conflict.js';
import type { Multipliers } from '../../solve/types.js';
import type { Cones } from '../graph/atom.js';
import { Form } from '../graph/form.js';
import { inTriangle } from '../graph/shape.js';
import { Bounds, NO_BOUND } from './bounds.js';
import { Objective } from './objective.js';
import { NOBODY, Rows } from './rows.js';

/** An entry of the problem's `cones`. */
interface Conic {
  rows: Rows;
  /** The rows of each of its cones. */
  size: number;
  rest:
    | { kind: 'exponential' }
    | { kind: 'power'; alphas: number[] }
    | { kind: 'semidefinite'; order: number };
  /** It is a constraint of the caller's, whose dual is the whole matrix. */
  isConstraint?: boolean;
}

export class Program implements Cones {
  /** The entry of the caller's constraints that is being written. */
  owner = NOBODY;
  /** For each column after the caller's, the one of the forms that it holds. A column gets a place when used. */
  readonly added: number[] = [];
  /** The most that was added to the diagonal of a quadratic form, for the solution's message. */
  raised = 0;
  /** The entries of constraints whose forms were not just copied: what was written depends on their constants. */
  readonly read: number[] = [];
  readonly bounds = new Bounds();
  readonly objective = new Objective((column) => this.#place(column));

  readonly #own: number;
  #count: number;
  readonly #places: number[] = [];
  readonly #inequalities: Rows;
  readonly #equalities: Rows;
  readonly #soc: Rows;
  readonly #socSizes: number[] = [];
  readonly #socRotated: boolean[] = [];
  readonly #conics: Conic[] = [];
  readonly #alphas: number[] = [];
  #exponentials: Rows | undefined;
  #powers: Rows | undefined;

  /**
   * The forms have `count` columns. The first `own` are the caller's, and must be added to `bounds`. With `keepsRows`, a limit on one
   * variable stays a row, so that it can be dropped alone.
   */
  constructor(
    own: number,
    count: number,
    readonly keepsRows: boolean,
  ) {
    this.#own = own;
    this.#count = count;
    this.#inequalities = this.#rows(-1);
    this.#equalities = this.#rows(1);
    this.#soc = this.#rows(1);
  }

  variable(): Form {
    return Form.column(this.#count++);
  }

  single(form: Form): Form {
    if (form.columns.length <= 1) return form;
    const variable = this.variable();
    this.#equalities.add(form, this.owner, variable.columns[0]);
    return variable;
  }

  zero(form: Form): void {
    this.#equalities.add(form, this.owner);
  }

  nonnegative(form: Form): void {
    const { columns, weights, constant, shift } = form;
    if (columns.length === 1 && !(this.keepsRows && this.owner !== NOBODY)) {
      if (this.bounds.tighten(this.#place(columns[0]), weights[0], constant, shift, this.owner)) {
        this.readConstant(form);
        return;
      }
    }
    // The solver reads a huge limit as none. On a function, such as a cube of billions, it is meant.
    const isMeant = constant >= NO_BOUND && columns.some((column) => column >= this.#own);
    if (isMeant) this.readConstant(form);
    this.#inequalities.add(isMeant ? form.times(1 / constant) : form, this.owner);
  }

  secondOrder(head: Form, tail: readonly Form[]): void {
    if (tail.length > 1) this.#addSoc([head], tail);
    else if (tail.length === 0) this.nonnegative(head);
    else for (const side of [tail[0], tail[0].neg()]) this.nonnegative(head.plus(side));
  }

  rotated(u: Form, v: Form, tail: readonly Form[]): void {
    this.#addSoc([u, v], tail);
  }

  exponential(r: Form, s: Form, t: Form): void {
    this.#exponentials ??= this.#addConic(3, { kind: 'exponential' });
    for (const form of [r, s, t]) this.#exponentials.add(form, this.owner);
  }

  power(r: Form, s: Form, t: Form, alpha: number): void {
    this.#powers ??= this.#addConic(3, { kind: 'power', alphas: this.#alphas });
    this.#alphas.push(alpha);
    for (const form of [r, s, t]) this.#powers.add(form, this.owner);
  }

  semidefinite(order: number, entry: (i: number, j: number) => Form, isConstraint = false): void {
    if (order === 0) return;
    const rows = this.#addConic((order * (order + 1)) / 2, { kind: 'semidefinite', order }, isConstraint);
    for (let j = 0; j < order; j++) for (let i = j; i < order; i++) rows.add(entry(i, j), this.owner);
  }

  readConstant({ shift }: Form): void {
    if (shift !== 0) this.read.push(this.owner);
  }

  /**
   * Plain data that shares this program's lists. `offsets` has each owner's δ, unless all are 0. Every field is there,
   * if only as `undefined`, since objects of one shape are read much faster.
   */
  problem(offsets: readonly number[] = []): AnyProblem {
    const { lb, ub, isInteger } = this.bounds;
    const n = lb.length;
    const { objective } = this;
    const matrix = (rows: Rows): CsrMatrix | undefined => (rows.length > 0 ? rows.matrix(n) : undefined);
    const rhs = (rows: Rows): number[] | undefined => (rows.length > 0 ? rows.moved(offsets) : undefined);
    const conic = ({ rows, rest }: Conic): ConicConstraint => ({
      ...rest,
      G: rows.matrix(n),
      h: rows.moved(offsets),
    });
    return {
      sense: objective.sense,
      f: objective.costs(n),
      offset: objective.offset,
      H: objective.matrix(n),
      A: matrix(this.#inequalities),
      b: rhs(this.#inequalities),
      Aeq: matrix(this.#equalities),
      beq: rhs(this.#equalities),
      lb: lb.some((bound) => bound > -Infinity) ? lb : undefined,
      ub: ub.some((bound) => bound < Infinity) ? ub : undefined,
      socConstraints: this.#soc.length > 0 ? this.#stack(n, offsets) : undefined,
      cones: this.#conics.length > 0 ? this.#conics.map(conic) : undefined,
      integers: isInteger.includes(true) ? [...isInteger.keys()].filter((j) => isInteger[j]) : undefined,
    };
  }

  /** The owner of each row and cone. No bound has one. */
  groups(): Groups {
    const none = new Int32Array(this.bounds.lb.length).fill(NOBODY);
    let end = 0;
    const heads = this.#socSizes.map((size) => {
      end += size;
      return this.#soc.owners[end - size];
    });
    return {
      lower: none,
      upper: none,
      ineqlin: Int32Array.from(this.#inequalities.owners),
      eqlin: Int32Array.from(this.#equalities.owners),
      soc: Int32Array.from(heads),
      cones: Int32Array.from(
        this.#conics.flatMap(({ rows, size }) => rows.owners.filter((_, i) => i % size === 0)),
      ),
    };
  }

  /** The owner of each entry of the problem's `cones`, where it has just one. */
  conicOwners(): number[] {
    return this.#conics.map(({ rows: { owners } }) =>
      owners.every((owner) => owner === owners[0]) ? owners[0] : NOBODY,
    );
  }

  /** The slope of the minimum in the right-hand side of each of `count` owners. */
  slopes(lambda: Multipliers, count: number): Float64Array {
    const slopes = new Float64Array(count);
    this.bounds.addSlopes(slopes, lambda.lower, lambda.upper);
    this.#inequalities.addSlopes(slopes, lambda.ineqlin, -1);
    this.#equalities.addSlopes(slopes, lambda.eqlin, 1);
    this.#soc.addSlopes(slopes, lambda.socDual.flat(), -1);
    for (const [k, { rows, rest, isConstraint }] of this.#conics.entries()) {
      const dual = (lambda.cones as number[][])[k];
      rows.addSlopes(slopes, dual, -1);
      if (!isConstraint || rest.kind !== 'semidefinite') continue;
      const { order } = rest;
      for (let i = 0; i < order; i++) {
        for (let j = 0; j < order; j++)
          slopes[rows.owners[0] + i * order + j] = dual[inTriangle(i, j, order)];
      }
    }
    return slopes;
  }

  #stack(n: number, offsets: readonly number[]): StackedCones {
    const [G, h, sizes, rotated] = [
      this.#soc.matrix(n),
      this.#soc.moved(offsets),
      this.#socSizes,
      this.#socRotated,
    ];
    return rotated.includes(true) ? { G, h, sizes, rotated } : { G, h, sizes };
  }

  #place(column: number): number {
    if (column < this.#own) return column;
    const index = column - this.#own;
    while (this.#places.length <= index) this.#places.push(-1);
    if (this.#places[index] < 0) {
      this.#places[index] = this.bounds.addColumn(false);
      this.added.push(column);
    }
    return this.#places[index];
  }

  #rows(sign: number): Rows {
    return new Rows(sign, this.#own, (column) => this.#place(column));
  }

  #addSoc(heads: readonly Form[], tail: readonly Form[]): void {
    let count = heads.length;
    for (const form of tail) count += form.columns.length;
    this.#soc.entries.reserve(count);
    for (const form of heads) this.#soc.add(form, this.owner);
    for (const form of tail) this.#soc.add(form, this.owner);
    this.#socSizes.push(heads.length + tail.length);
    this.#socRotated.push(heads.length === 2);
  }

  #addConic(size: number, rest: Conic['rest'], isConstraint?: boolean): Rows {
    const rows = this.#rows(1);
    this.#conics.push({ rows, size, rest, isConstraint });
    return rows;
  }
}
