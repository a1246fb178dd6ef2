/** Writes the forms of an objective and of constraints into a program, as an expert would. */

import type { Atom } from '../graph/atom.js';
import { Form } from '../graph/form.js';
import type { Definition, Lowering } from './lowering.js';
import type { Program } from './program.js';
import { NOBODY } from './rows.js';
import { limitSquares, roots } from './squares.js';

/** A function that stands in a form with this weight. */
interface Part {
  definition: Definition;
  weight: number;
}

const isQuadratic = ({ atom }: Definition): boolean => atom?.quadratic !== undefined;
const isOwnQuadratic = (definition: Definition): boolean => definition.uses === 1 && isQuadratic(definition);

export class Writer {
  /** How many of the program's added columns have their definitions written. */
  #defined = 0;

  /**
   * In a program that `keepsRows`, a function that is not defined everywhere is written only by `writeDomains`,
   * for each constraint that holds it. Dropping those constraints then drops its domain too.
   */
  constructor(
    readonly lowering: Lowering,
    readonly program: Program,
  ) {}

  /** Quadratic functions go to H. A long residual gets a variable, so that its matrix is not squared. */
  objective(form: Form): void {
    const { program } = this;
    const parts = this.#parts(form, isQuadratic);
    const rest = this.#without(form, isQuadratic, 1);
    this.lowering.use(rest);
    program.objective.addLinear(rest);
    for (const { definition, weight } of parts) {
      // A matrix that rounding left indefinite is mended only in its factor. In a sum, its digits would be lost.
      const { P, raised } = definition.atom?.quadratic ?? {};
      const x = (raised ? roots(program, definition, 1) : definition.x).map((entry) => program.single(entry));
      program.objective.addQuadratic(weight, x, raised ? undefined : P);
    }
  }

  /**
   * Constrains form ≥ 0. The quadratic functions that nothing else uses make one cone. Failing that, one other
   * such function takes the rest of the form as its limit, and so needs no variable.
   */
  nonnegative(form: Form): void {
    const { program } = this;
    const parts = this.#parts(form, this.#takesLimit);
    const squares = parts.filter(({ definition }) => isQuadratic(definition));
    if (squares.length > 0) {
      const tail = squares.flatMap(({ definition, weight }) => roots(program, definition, -weight));
      limitSquares(program, this.#without(form, isOwnQuadratic, 1), tail);
    } else if (parts.length === 1) {
      this.#write(parts[0].definition, this.#without(form, this.#takesLimit, -parts[0].weight));
    } else {
      program.nonnegative(form);
    }
  }

  /** Writes what each added column stands for, and so on for the columns that this adds. */
  writeDefinitions(): void {
    const { program } = this;
    program.owner = NOBODY;
    while (this.#defined < program.added.length) {
      const column = program.added[this.#defined++];
      const definition = this.lowering.definition(column);
      if (definition !== undefined && !this.#isDeferred(definition.atom))
        this.#write(definition, Form.column(column));
    }
  }

  /** Writes the functions under a form that are not defined everywhere, for the present owner. */
  writeDomains(form: Form): void {
    const seen = new Set<number>();
    const forms = [form];
    for (let next = forms.pop(); next !== undefined; next = forms.pop()) {
      for (const column of next.columns) {
        const definition = this.lowering.definition(column);
        if (definition === undefined || !definition.hasDomain || seen.has(column)) continue;
        seen.add(column);
        if (this.#isDeferred(definition.atom)) this.#write(definition, Form.column(column));
        for (const operand of [...definition.x, ...definition.y]) forms.push(operand);
      }
    }
  }

  readonly #takesLimit = ({ atom, uses }: Definition): boolean =>
    uses === 1 && atom !== undefined && !atom.twoSided && !this.#isDeferred(atom);

  #isDeferred(atom: Atom | undefined): boolean {
    return this.program.keepsRows && atom?.hasDomain === true;
  }

  #write(definition: Definition, t: Form): void {
    const { atom, x, y } = definition;
    const { program } = this;
    if (atom === undefined) program.zero(x[0].minus(t));
    else if (atom.quadratic) limitSquares(program, t, roots(program, definition, 1));
    else (atom.conic as NonNullable<Atom['conic']>)(program, t, x, y);
  }

  /** The functions in a form that are chosen. */
  #parts({ columns, weights }: Form, isChosen: (definition: Definition) => boolean): Part[] {
    const parts: Part[] = [];
    for (let k = 0; k < columns.length; k++) {
      const definition = this.lowering.definition(columns[k]);
      if (definition !== undefined && isChosen(definition)) parts.push({ definition, weight: weights[k] });
    }
    return parts;
  }

  /** The rest of the form, over a divisor. */
  #without(form: Form, isChosen: (definition: Definition) => boolean, divisor: number): Form {
    const columns: number[] = [];
    const weights: number[] = [];
    for (let k = 0; k < form.columns.length; k++) {
      const definition = this.lowering.definition(form.columns[k]);
      if (definition !== undefined && isChosen(definition)) continue;
      columns.push(form.columns[k]);
      weights.push(form.weights[k] / divisor);
    }
    return new Form(columns, weights, form.constant / divisor, form.shift / divisor);
  }
}
