// `npx tsx bench/files/interchange.ts [FILE…]`: HiGHS and SCIP must read our LP and MPS files to our optimum.

import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import {
  coneprog,
  type IntegerProblem,
  readProblem,
  rotatedcone,
  secondordercone,
  writeProblem,
} from 'coneprog';
import { runCommand } from '../command.js';
import { Random } from '../model/random.js';
import { table } from '../report/markdown.js';
import { askPeer, inScratchFolder } from './peer.js';

interface Answer {
  status: string;
  objective?: number | null;
}

const SAMPLES = join(__dirname, '..', '..', 'test', 'formats', 'writers');
const GENERATED = 60;
/** Each solver may end a search at a gap of 1e-4. */
const TOLERANCE = 2e-4;

/** Each is a keyword, a number or a comment to some reader, or breaks its line. */
const AWKWARD_NAMES = [
  ...[
    '',
    'x',
    'x',
    'obj',
    'end',
    'st',
    'free',
    'bin',
    'max',
    'Subject To',
    'RHS',
    'BOUND',
    'ENDATA',
    'NAME',
    'MAX',
  ],
  ...[
    "'MARKER'",
    '2nd',
    '.5',
    'e1',
    'e',
    'inflow',
    'nano',
    '*',
    '$a',
    'a\nEnd',
    'a: b >= 1',
    '\\',
    'x[1,2]',
    'a-b',
  ],
  ...['größe', 'y'.repeat(400), 'semi', 'integer', 'a;b', '"', 'S1', 'RANGE'],
];

/** A feasible and bounded problem with every kind of bound; in turn linear, integer, quadratic and conic. */
function generate(index: number): IntegerProblem {
  const random = new Random(`interchange ${index}`);
  const n = 6;
  const list = (count: number): number[] =>
    Array.from({ length: count }, () => (random.uniform() < 0.3 ? 0 : random.normal(3)));
  const names = (count: number): string[] =>
    list(count).map(() => AWKWARD_NAMES[random.index(AWKWARD_NAMES.length)]);
  const x = [0, -2, 3, 1, 0, -4];
  const at = (row: number[]): number => row.reduce((sum, value, j) => sum + value * x[j], 0);
  const unit = (j: number, value: number): number[] => x.map((_, k) => (k === j ? value : 0));
  const A = [list(n), list(n), unit(0, 0), ...x.flatMap((_, j) => [unit(j, 1), unit(j, -1)])];
  const Aeq = [list(n)];
  const sign = random.uniform() < 0.5 ? 1 : -1;
  const [u, v] = [list(n), list(n)];
  const kind = index % 4;
  return {
    f: list(n),
    offset: random.normal(10),
    sense: sign > 0 ? 'min' : 'max',
    A,
    b: A.map((row, i) => (i === 0 && index % 3 === 0 ? Infinity : at(row) + random.uniform(1, 9))),
    Aeq,
    beq: Aeq.map(at),
    lb: [0, -Infinity, 3, 0.5, -Infinity, -6],
    ub: [Infinity, -1, 3, Infinity, Infinity, -3],
    integers: kind === 1 ? [0, 1, 3, 4] : [],
    H: kind === 2 ? u.map((_, i) => u.map((__, j) => sign * (u[i] * u[j] + Number(i === j)))) : null,
    socConstraints:
      kind === 3
        ? [secondordercone([u], [at(u)], v, at(v) - 1), rotatedcone([unit(4, 1)], [0], unit(3, 1), 0, [], -2)]
        : null,
    variableNames: names(n),
    inequalityNames: names(A.length),
    equalityNames: names(1),
  };
}

async function problems(): Promise<[string, IntegerProblem][]> {
  const given = process.argv.slice(2);
  const samples = readdirSync(SAMPLES).filter((name) => name !== 'index.csv');
  const files = given.length > 0 ? given : samples.map((name) => join(SAMPLES, name));
  const all: [string, IntegerProblem][] = [];
  for (const file of files) all.push([basename(file), await readProblem(file, { integers: true })]);
  for (let k = 0; given.length === 0 && k < GENERATED; k++) all.push([`generated ${k}`, generate(k)]);
  return all;
}

function agrees(ours: Answer, theirs: Answer): boolean {
  const [a, b] = [ours.objective ?? 0, theirs.objective ?? 0];
  return ours.status === theirs.status && Math.abs(a - b) <= TOLERANCE * (1 + Math.abs(a));
}

async function main(folder: string): Promise<boolean> {
  const cases = (await problems()).map(([name, problem], k) => {
    const { status, fval } = coneprog(problem, { threads: 1 });
    const fitsHighs = !problem.socConstraints && !(problem.H && problem.integers.length > 0);
    return { name, problem, ours: { status, objective: fval }, fitsHighs, stem: join(folder, String(k)) };
  });
  const rows: [string, string, number, number][] = [];
  for (const format of ['lp', 'mps']) {
    for (const { stem, problem } of cases) await writeProblem(`${stem}.${format}`, problem);
    for (const peer of ['HiGHS', 'SCIP'] as const) {
      const asked = cases.filter(({ fitsHighs }) => fitsHighs || peer === 'SCIP');
      const answers = askPeer<Answer>(
        peer,
        asked.map(({ stem }) => `${stem}.${format}`),
      );
      const same = asked.filter(({ name, ours }, k) => {
        if (agrees(ours, answers[k])) return true;
        console.log(
          `${name} as ${format}: we find ${JSON.stringify(ours)}, ${peer} ${JSON.stringify(answers[k])}`,
        );
        return false;
      });
      rows.push([format, peer, asked.length, same.length]);
    }
  }
  console.log(table(['Format', 'Reader', 'Files', 'Same optimum'], rows));
  return rows.every(([, , files, same]) => files === same);
}

void runCommand(() => inScratchFolder(main));
