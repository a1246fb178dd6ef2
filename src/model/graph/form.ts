/** One entry of an expression, as a linear function of the problem's columns. */

const NONE: readonly number[] = [];

/**
 * Σ weights·x[columns] + constant + shift·δ, where δ is a change of the right-hand side of the constraint
 * that is being compiled. Whatever row δ ends in adds its multiplier to that constraint's dual.
 * A column may stand more than once.
 */
export class Form {
  // Only declared, since fields that start as `undefined` make the many forms slower to build.
  declare readonly columns: readonly number[];
  declare readonly weights: readonly number[];
  declare readonly constant: number;
  declare readonly shift: number;

  constructor(columns: readonly number[], weights: readonly number[], constant: number, shift = 0) {
    this.columns = columns;
    this.weights = weights;
    this.constant = constant;
    this.shift = shift;
  }

  static of(constant: number): Form {
    return new Form(NONE, NONE, constant);
  }

  static column(column: number): Form {
    return new Form([column], [1], 0);
  }

  static sum(forms: readonly Form[]): Form {
    const columns: number[] = [];
    const weights: number[] = [];
    let constant = 0;
    let shift = 0;
    for (const form of forms) {
      for (let k = 0; k < form.columns.length; k++) {
        columns.push(form.columns[k]);
        weights.push(form.weights[k]);
      }
      constant += form.constant;
      shift += form.shift;
    }
    return new Form(columns, weights, constant, shift);
  }

  get isConstant(): boolean {
    return this.columns.length === 0;
  }

  plus(other: Form | number): Form {
    if (typeof other !== 'number') return Form.sum([this, other]);
    return new Form(this.columns, this.weights, this.constant + other, this.shift);
  }

  minus(other: Form): Form {
    return this.plus(other.neg());
  }

  times(factor: number): Form {
    if (factor === 1) return this;
    const weights = this.weights.map((weight) => factor * weight);
    return new Form(this.columns, weights, factor * this.constant, factor * this.shift);
  }

  neg(): Form {
    return this.times(-1);
  }
}

export const ONE = Form.of(1);
export const HALF = Form.of(0.5);
