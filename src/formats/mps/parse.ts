/** The sections of an MPS or QPS file, as they stand. */

import type { ConeprogError } from '../../errors.js';
import { Columns, Mark } from '../algebraic/columns.js';
import type { VariableCone } from '../algebraic/model.js';
import { Names } from '../algebraic/names.js';
import { Entries } from '../entries.js';
import { quoted } from '../faults.js';
import type { Reading } from '../reading.js';
import { Scanner } from '../scanner.js';
import type { Source } from '../source.js';
import { boundType, setBound, takesValue } from './bounds.js';
import { dropComment, isStarredName } from './comments.js';
import { closeCone, openCone } from './cones.js';
import { cutFixed } from './fixed.js';
import { type Heading, readHeading, type Writer } from './heading.js';
import type { QuadraticSection } from './quadratic.js';
import { type Section, sectionOpened } from './sections.js';
import { FirstVector } from './vectors.js';

const ROW_TYPES = ['N', 'L', 'G', 'E'] as const;
export type RowType = (typeof ROW_TYPES)[number];

export interface MpsModel {
  rows: Names;
  columns: Columns;
  rowTypes: RowType[];
  /** The objective's row, or −1. */
  objective: number;
  maximize: boolean;
  /** Those of every row, the objective's too. */
  entries: Entries;
  /** NaN where the file gives none. */
  rhs: Float64Array;
  ranges: Float64Array;
  quadratics: QuadraticSection[];
  cones: VariableCone[];
  writer: Writer | undefined;
}

const QUOTE = 0x27;
const LINES_PER_CHECK = 1 << 16;

/** The sections that come once for each row or cone. */
const REPEATED: readonly Section[] = ['QSECTION', 'QCMATRIX', 'CSECTION'];

/** The section whose names a section uses. */
const NEEDS: Partial<Record<Section, Section>> = {
  COLUMNS: 'ROWS',
  RHS: 'ROWS',
  RANGES: 'ROWS',
  BOUNDS: 'COLUMNS',
  QUADOBJ: 'COLUMNS',
  QMATRIX: 'COLUMNS',
  QSECTION: 'COLUMNS',
  QCMATRIX: 'COLUMNS',
  CSECTION: 'COLUMNS',
  ENDATA: 'COLUMNS',
};

class MpsParser {
  readonly lines: Scanner;
  readonly #model: MpsModel;
  readonly #reading: Reading;
  readonly #fixed: boolean;
  readonly #seen = new Set<Section>();
  readonly #heading: Heading;
  #section?: Section;
  #sectionLine = 0;
  #vector: FirstVector;
  #objectiveName?: string;
  #senseGiven = false;
  #marking = false;

  constructor(source: Source, reading: Reading, fixed: boolean) {
    this.lines = new Scanner(source, '*');
    this.#vector = new FirstVector(this.lines, '');
    this.#reading = reading;
    this.#fixed = fixed;
    this.#heading = readHeading(source);
    this.#model = {
      rows: new Names(this.lines, 'rows'),
      columns: new Columns(this.lines),
      rowTypes: [],
      objective: -1,
      maximize: false,
      entries: Entries.forText(source.bytes.length),
      rhs: new Float64Array(0),
      ranges: new Float64Array(0),
      quadratics: [],
      cones: [],
      writer: this.#heading.writer,
    };
  }

  get line(): number {
    return this.lines.line;
  }

  parse(): MpsModel {
    const { lines } = this;
    const { rows, columns, entries } = this.#model;
    for (let count = 1; lines.nextLine(); count++) {
      if (
        lines.isComment() &&
        !this.#isMember() &&
        !(this.#seen.has('COLUMNS') && isStarredName(lines, rows, columns))
      )
        continue;
      const section = this.#isMember() ? undefined : sectionOpened(lines, this.#section);
      if (section !== undefined) this.#open(section);
      else if (this.#section !== 'ENDATA') this.#data();
      if (count % LINES_PER_CHECK > 0) continue;
      this.#reading.checkSize(lines.line, {
        variables: columns.count,
        rows: rows.count,
        entries: entries.count,
      });
    }
    if (this.#section !== 'ENDATA') throw lines.fault('the file is cut short: it ends without ENDATA');
    if (this.#objectiveName !== undefined) this.#nameObjective(this.#objectiveName);
    const { maximizeLine } = this.#heading;
    if (maximizeLine > 0 && !this.#senseGiven) {
      this.#model.maximize = true;
      const cause = 'only this comment says to maximise, which is done; programs that skip it minimise';
      this.#reading.warn('sense', maximizeLine, () => cause);
    }
    return this.#model;
  }

  /** Whether the line is a variable of a cone, which may be spelt as a header is. */
  #isMember(): boolean {
    const { lines } = this;
    const indented = lines.starts[0] > lines.lineStart;
    return this.#section === 'CSECTION' && lines.count === 1 && indented && this.#model.columns.find(0) >= 0;
  }

  #open(section: Section): void {
    const { lines } = this;
    if (this.#section === 'ENDATA') {
      if (section === 'ENDATA') return;
      throw lines.fault(`the section ${section} comes after ENDATA`);
    }
    if (this.#seen.has(section) && !REPEATED.includes(section))
      throw lines.fault(`the section ${section} comes a second time`);
    const needed = NEEDS[section];
    if (needed && !this.#seen.has(needed))
      throw lines.fault(`the section ${needed} must come before ${section}`);
    this.#close();
    this.#seen.add(section);
    this.#section = section;
    this.#sectionLine = lines.line;
    const { rows, quadratics, cones } = this.#model;
    this.#vector = new FirstVector(lines, section);
    if (section === 'QUADOBJ' || section === 'QMATRIX' || section === 'QSECTION' || section === 'QCMATRIX') {
      if (section === 'QCMATRIX' && lines.count === 1) throw this.#malformed("a row's name after QCMATRIX");
      const row = lines.count === 2 ? this.#known(rows, 1) : -1;
      quadratics.push({ keyword: section, row, line: lines.line, entries: new Entries(0) });
    }
    if (section === 'CSECTION') cones.push(openCone(lines));
    if (section === 'OBJSENSE' && lines.count === 2) this.#sense(1);
    if (section === 'OBJNAME' && lines.count === 2) this.#objectiveName = lines.text(1);
  }

  #close(): void {
    const model = this.#model;
    this.#vector.close();
    if (this.#section === 'ROWS') {
      model.rhs = new Float64Array(model.rows.count).fill(Number.NaN);
      model.ranges = model.rhs.slice();
      model.objective = model.rowTypes.indexOf('N');
    } else if (this.#section === 'CSECTION') {
      closeCone(model.cones[model.cones.length - 1], this.lines.name, this.#sectionLine);
    } else if (this.#section === 'OBJSENSE' && !this.#senseGiven) {
      throw this.lines.fault('OBJSENSE needs MIN or MAX before the next section');
    }
  }

  #data(): void {
    const { lines } = this;
    const section = this.#section;
    if (section === 'OBJSENSE' && lines.count === 1 && !this.#senseGiven) {
      this.#sense(0);
    } else if (section === 'OBJNAME' && lines.count === 1 && this.#objectiveName === undefined) {
      this.#objectiveName = lines.text(0);
    } else if (section === 'CSECTION') {
      if (lines.count > 1) throw this.#malformed('one variable of the cone');
      this.#model.cones.at(-1)?.members.push(this.#known(this.#model.columns, 0));
    } else if (lines.count === 1 && lines.starts[0] === lines.lineStart) {
      throw this.#malformed('a section of MPS');
    } else {
      if (this.#fixed) cutFixed(lines);
      if (section === 'COLUMNS') this.#column();
      else if (section === 'ROWS') this.#row();
      else if (section === 'RHS') this.#rowValues(this.#model.rhs);
      else if (section === 'RANGES') this.#rowValues(this.#model.ranges);
      else if (section === 'BOUNDS') this.#bound();
      else if (section?.startsWith('Q')) this.#quadratic();
      else throw this.#malformed('a section of MPS, such as ROWS');
    }
  }

  #malformed(expected: string): ConeprogError {
    const { lines } = this;
    const last = lines.remaining === 0 ? 'the file is cut short: ' : '';
    return lines.fault(`${last}expected ${expected}, but found ${lines.quote()}`);
  }

  #sense(field: number): void {
    const sense = /^(MIN|MAX)(IMI[SZ]E)?$/.exec(this.lines.keyword(field));
    if (sense === null) throw this.#malformed('MIN or MAX');
    this.#model.maximize = sense[1] === 'MAX';
    this.#senseGiven = true;
  }

  #nameObjective(name: string): void {
    const model = this.#model;
    model.objective = model.rowTypes.findIndex((type, i) => type === 'N' && model.rows.text(i) === name);
    if (model.objective < 0) throw this.lines.fault(`OBJNAME names ${quoted(name)}, which is not an N row`);
  }

  #known(names: Names, field: number): number {
    const index = names.find(field);
    if (index >= 0) return index;
    const [what, section] = names === this.#model.rows ? ['row', 'ROWS'] : ['column', 'COLUMNS'];
    throw this.lines.fault(`the ${what} ${quoted(this.lines.text(field))} is not in ${section}`);
  }

  /** A column named after COLUMNS. OR-Tools and Pyomo leave out of that section one without linear terms. */
  #columnAfter(field: number): number {
    const { columns, writer } = this.#model;
    const isNew = (writer === 'OR-Tools' || writer === 'Pyomo') && columns.find(field) < 0;
    return isNew ? columns.add(field) : this.#known(columns, field);
  }

  #row(): void {
    const { lines } = this;
    const { rows, rowTypes } = this.#model;
    dropComment(lines, 2, rows);
    const type = ROW_TYPES[ROW_TYPES.indexOf(lines.keyword(0) as RowType)];
    if (lines.count !== 2 || type === undefined) throw this.#malformed("N, L, G or E and a row's name");
    if (rows.find(1) >= 0) throw lines.fault(`ROWS has ${quoted(lines.text(1))} a second time`);
    rows.add(1);
    rowTypes.push(type);
  }

  #column(): void {
    const { lines } = this;
    const { rows, columns, entries } = this.#model;
    if (lines.count === 3 && lines.bytes[lines.starts[1]] === QUOTE && lines.keyword(1) === "'MARKER'") {
      this.#marker();
      return;
    }
    dropComment(lines, 3, rows);
    if (lines.count !== 3 && lines.count !== 5) {
      throw this.#malformed("a column's name and one or two pairs of a row and a number");
    }
    let column = columns.find(0);
    if (column < 0) column = columns.add(0);
    if (this.#marking) columns.mark(column, Mark.integer);
    for (let field = 1; field < lines.count; field += 2) {
      entries.add(this.#known(rows, field), column, lines.number(field + 1), lines.line);
    }
  }

  #marker(): void {
    const { lines } = this;
    const marker = lines.keyword(2);
    if (marker !== "'INTORG'" && marker !== "'INTEND'") {
      throw lines.fault(
        `the marker ${quoted(marker.replaceAll("'", ''))} is not supported`,
        'FILE_UNSUPPORTED',
      );
    }
    this.#reading.allowIntegers(lines.line);
    this.#marking = marker === "'INTORG'";
  }

  /** A line of RHS or RANGES. With an even number of fields, the vector has no name. */
  #rowValues(values: Float64Array): void {
    const { lines } = this;
    const { rows, rowTypes } = this.#model;
    dropComment(lines, 3, rows);
    if (lines.count < 2 || lines.count > 5) {
      throw this.#malformed("a vector's name and one or two pairs of a row and a number");
    }
    const first = lines.count % 2;
    for (let field = first; field < lines.count; field += 2) {
      const row = this.#known(rows, field);
      const value = lines.limit(field + 1);
      if (first === 1 && !this.#vector.takes(0, row)) continue;
      if (!Number.isNaN(values[row])) {
        const choice = 'a second time; the first value is kept, where some programs keep the last';
        const cause = (): string => `${this.#section} gives the row ${quoted(rows.text(row))} ${choice}`;
        this.#reading.warn('repeated limit', lines.line, cause);
        continue;
      }
      const open = rowTypes[row] === (value > 0 ? 'L' : 'G');
      values[row] = this.#section === 'RANGES' || open ? value : lines.number(field + 1);
    }
  }

  #bound(): void {
    const { lines } = this;
    const { rows, columns } = this.#model;
    const type = boundType(lines, this.#reading);
    const valued = takesValue(type);
    dropComment(lines, 3, rows);
    if (lines.count < (valued ? 3 : 2) || lines.count > 4) {
      throw this.#malformed(
        `${type.name}, a vector's name${valued ? ', a column and a number' : ' and a column'}`,
      );
    }
    // A type that takes no value may still be given one.
    const named =
      lines.count === 4 || (!valued && lines.count === 3 && (columns.find(2) >= 0 || columns.find(1) < 0));
    const field = named ? 2 : 1;
    if (valued && !named && columns.find(1) < 0 && columns.find(2) >= 0) {
      throw this.#malformed(`a number after the column of ${type.name}`);
    }
    const column = this.#columnAfter(field);
    const value = field + 1 < lines.count ? lines.limit(field + 1) : 0;
    if (!named || this.#vector.takes(1, column)) setBound(columns, column, type, value, this.#reading);
  }

  #quadratic(): void {
    const { lines } = this;
    const { quadratics } = this.#model;
    const { entries } = quadratics[quadratics.length - 1];
    if (lines.count !== 3 && lines.count !== 5) throw this.#malformed('two columns and a number');
    const first = this.#columnAfter(0);
    for (let field = 1; field < lines.count; field += 2) {
      entries.add(first, this.#columnAfter(field), lines.number(field + 1), lines.line);
    }
  }
}

/** Parses free form, which covers fixed columns too unless a name holds a blank. Only then are those tried. */
export function parseMps(source: Source, reading: Reading): MpsModel {
  return reading.firstToParse([false, true].map((fixed) => () => new MpsParser(source, reading, fixed)));
}
