/** From a model to a cone program. */

import type { AnyProblem } from '../../problem/types.js';
import type { Comparison } from '../graph/comparison.js';
import { AT_BEST, type Facts, requireCurvature } from '../graph/curvature.js';
import { Form } from '../graph/form.js';
import type { Node } from '../graph/node.js';
import { SCALAR, sizeOf } from '../graph/shape.js';
import { CONCAVE, CONVEX, HAS_PARAMETERS } from '../graph/traits.js';
import { NO_BOUND } from './bounds.js';
import { type Columns, columnCount, columnOf } from './columns.js';
import { Limits } from './limits.js';
import { Lowering } from './lowering.js';
import { variableNames } from './names.js';
import { Program } from './program.js';
import { Reads } from './reads.js';
import { NOBODY } from './rows.js';
import { type ParameterValues, presentValue, Snapshot } from './snapshot.js';
import type { Range, Source } from './source.js';
import { checkSymmetric } from './symmetry.js';
import { Writer } from './writer.js';

export interface Compiled {
  program: Program;
  columns: Columns;
  parameters: ParameterValues;
  limits: Limits;
  problem: AnyProblem;
}

export function checkObjective({ sense, objective }: Source, facts: Facts = AT_BEST): void {
  if (sense === 'min') requireCurvature(objective, CONVEX, 'the objective of minimize', facts);
  else requireCurvature(objective, CONCAVE, 'the objective of maximize', facts);
}

function rootsOf({ objective, named }: Source): Node[] {
  const roots = [objective];
  for (const { constraints } of named) for (const { left, right } of constraints) roots.push(left, right);
  return roots;
}

/** Each matrix that must be symmetric, with the call that needs it so. */
function symmetricMatrices({ named }: Source, { order }: Snapshot): [Node, string][] {
  const found: [Node, string][] = [];
  for (const { constraints } of named) {
    for (const { relation, left } of constraints)
      if (relation === 'semidefinite') found.push([left, relation]);
  }
  for (const { operation, first } of order) {
    if (operation.kind === 'nonlinear' && operation.atom().symmetric)
      found.push([first as Node, operation.atom().name]);
  }
  return found;
}

/** Checks what had to wait for the parameters' values, and finds the form of every entry that is shared. */
function lower(source: Source, earlier?: ParameterValues): [Lowering, ParameterValues] {
  const roots = rootsOf(source);
  let snapshot = new Snapshot(roots, earlier);
  const { parameters } = snapshot;
  if (parameters.size > 0) {
    checkObjective(source, snapshot);
    for (const { name, constraints } of source.named)
      for (const each of constraints) each.check(snapshot, name);
  }
  const matrices = symmetricMatrices(source, snapshot);
  const unchecked = matrices.filter(([matrix]) => matrix.traits & HAS_PARAMETERS);
  for (const [matrix, call] of unchecked) checkSymmetric(matrix, call, parameters);
  if (unchecked.length > 0) snapshot = new Snapshot(roots, parameters);

  const reads = new Reads(snapshot);
  reads.addAll(source.objective);
  for (const { constraints } of source.named) {
    for (const { left, right, shape } of constraints) {
      reads.addAll(left, sizeOf(shape));
      reads.addAll(right, sizeOf(shape));
    }
  }
  // New variables inside a matrix inequality would hide that it has few.
  const mayShorten = ({ shape }: Node): boolean => matrices.length === 0 || shape.length < 2;
  return [new Lowering(snapshot, reads, mayShorten), parameters];
}

/** Adds the caller's columns. Their bounds are numbered from `start`, as constraints are; returns the ranges. */
function writeVariables(lowering: Lowering, program: Program, start: number): Range[] {
  const { variables, starts } = lowering.columns;
  const names = program.keepsRows ? variableNames(lowering.columns) : [];
  const ranges: Range[] = [];
  const { bounds } = program;
  let end = start;
  for (const [k, variable] of variables.entries()) {
    const { type } = variable.data;
    for (let count = columnCount(variable); count > 0; count--) {
      const column = bounds.addColumn(type !== 'continuous');
      if (type === 'binary') [bounds.lb[column], bounds.ub[column]] = [0, 1];
    }
    const size = sizeOf(variable.shape);
    for (const sign of [1, -1]) {
      const bound = sign > 0 ? variable.first : variable.second;
      if (bound === undefined) continue;
      const limits = lowering.valueFor(bound).dense;
      for (let entry = 0; entry < size; entry++) {
        const limit = limits[bound.shape === SCALAR ? 0 : entry];
        if (Math.abs(limit) >= NO_BOUND) continue;
        const column = starts[k] + columnOf(variable, entry);
        if (program.keepsRows) {
          program.owner = end + entry;
          program.nonnegative(new Form([column], [sign], -sign * limit));
        } else bounds.tighten(column, sign, -sign * limit, 0, NOBODY);
      }
      if (program.keepsRows)
        ranges.push({ name: `${names[k]}.${sign > 0 ? 'lb' : 'ub'}`, start: end, end: end + size });
      end += size;
    }
  }
  return ranges;
}

/** Writes a constraint whose first entry is `start`. Entries that hold functions are left in `waiting`. */
function writeConstraint(
  writer: Writer,
  constraint: Comparison,
  start: number,
  omitted: Node | undefined,
  waiting: [Form, number][],
): void {
  const { lowering, program } = writer;
  const { relation, left, shape } = constraint;
  program.owner = start;
  if (relation === 'semidefinite') {
    const [order] = shape;
    const entry = (i: number, j: number): Form => {
      const form = lowering.form(left, i * order + j);
      lowering.use(form);
      return form;
    };
    program.semidefinite(order, entry, true);
    return;
  }
  for (let entry = 0, size = sizeOf(shape); entry < size; entry++) {
    const form = lowering.difference(constraint, omitted, entry, relation === 'le' ? 1 : -1);
    if (form.constant === Infinity) continue;
    program.owner = start + entry;
    const holdsFunctions = lowering.use(form);
    if (relation === 'eq') program.zero(form);
    else if (holdsFunctions) waiting.push([form, start + entry]);
    else program.nonnegative(form);
  }
}

function writeConstraints(writer: Writer, { named }: Source, limits: Limits): void {
  const { program } = writer;
  // Whether a function is used only once is known when all the forms are.
  const waiting: [Form, number][] = [];
  for (const { constraints, start } of named) {
    let next = start;
    for (const constraint of constraints) {
      writeConstraint(writer, constraint, next, limits.sideOf(next), waiting);
      next += sizeOf(constraint.shape);
    }
  }
  for (const [form, owner] of waiting) {
    program.owner = owner;
    writer.nonnegative(form);
    if (program.keepsRows) writer.writeDomains(form);
  }
}

/** The program for the parameters' present values. */
export function compile(source: Source, limits = Limits.of(source)): Compiled {
  const [lowering, parameters] = lower(source);
  const program = new Program(lowering.columns.count, lowering.count, false);
  const writer = new Writer(lowering, program);
  writeVariables(lowering, program, source.entries);
  program.objective.sense = source.sense;
  writer.objective(lowering.form(source.objective, 0));
  writeConstraints(writer, source, limits);
  writer.writeDefinitions();
  // A limit that became a bound, or that stands under a root, is no right-hand side.
  const misplaced = program.read.filter((entry) => limits.sideOf(entry) !== undefined);
  if (misplaced.length > 0) return compile(source, limits.without(misplaced));
  return withLimits(source, program, lowering.columns, parameters, limits);
}

function withLimits(
  source: Source,
  program: Program,
  columns: Columns,
  parameters: ParameterValues,
  limits: Limits,
): Compiled {
  const offsets = limits.offsets(source.entries);
  const problem = program.problem(offsets);
  // Only the writer knows whether a huge limit means none.
  const isHuge =
    offsets.length > 0 && (problem.b as number[] | undefined)?.some((limit) => limit >= NO_BOUND);
  return isHuge ? compile(source, new Limits()) : { program, columns, parameters, limits, problem };
}

/** The same, given the program for earlier values. It is kept if only limits have changed. */
export function recompile(source: Source, old: Compiled): Compiled {
  const { program, columns, limits } = old;
  const changed = [...old.parameters.keys()].filter(
    (each) => presentValue(each) !== old.parameters.get(each),
  );
  if (changed.length === 0) return old;
  if (!limits.holdAlone(changed, source)) return compile(source, limits);
  const parameters = new Map(old.parameters);
  for (const each of changed) parameters.set(each, presentValue(each));
  return withLimits(source, program, columns, parameters, limits);
}

/**
 * A program without an objective, in which each entry of a constraint and each bound can be dropped alone.
 * `ranges` names the owners of its rows.
 */
export function compileForConflict(
  source: Source,
  parameters: ParameterValues,
): { program: Program; ranges: Range[] } {
  const [lowering] = lower(source, parameters);
  const program = new Program(lowering.columns.count, lowering.count, true);
  const writer = new Writer(lowering, program);
  const bounds = writeVariables(lowering, program, source.entries);
  program.owner = NOBODY;
  writer.writeDomains(lowering.form(source.objective, 0));
  writeConstraints(writer, source, new Limits());
  writer.writeDefinitions();
  return { program, ranges: [...source.named, ...bounds] };
}
