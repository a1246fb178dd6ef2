// `npx tsx bench/files/reading.ts`: the time to read a million nonzeros, beside HiGHS's for the same file.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { type Problem, sparse, writeProblem } from 'coneprog';
import { runCommand } from '../command.js';
import { Random } from '../model/random.js';
import { duration, ratio, table } from '../report/markdown.js';
import { askPeer, inScratchFolder } from './peer.js';

interface Times {
  seconds: number;
  cpu: number;
}

const NONZEROS = 1_000_000;
const RUNS = 3;
const SHAPES = [
  { shape: '10 a row, 17 digits', rows: 100_000, cols: 200_000, digits: 17 },
  { shape: '3 a row, 3 digits', rows: 333_333, cols: 300_000, digits: 3 },
  { shape: '500 a row, 6 digits', rows: 2000, cols: 5000, digits: 6 },
];

/** A new process for each reading, so that compiling the reader counts. */
const READER = `
  const { readProblem } = require('coneprog');
  const [start, used] = [performance.now(), process.cpuUsage()];
  readProblem(process.argv[1]).then(() => {
    const { user, system } = process.cpuUsage(used);
    console.log(JSON.stringify({ seconds: (performance.now() - start) / 1e3, cpu: (user + system) / 1e6 }));
  });`;

function generate({ shape, rows, cols, digits }: (typeof SHAPES)[number]): Problem {
  const random = new Random(shape);
  const list = (length: number): Float64Array =>
    Float64Array.from({ length }, () => Number(random.uniform(0.1, 99).toPrecision(digits)));
  const perRow = Math.floor(NONZEROS / rows);
  const stride = Math.floor(cols / perRow);
  const rowIndices = Uint32Array.from({ length: rows * perRow }, (_, k) => Math.floor(k / perRow));
  const colIndices = rowIndices.map((_, k) => (k % perRow) * stride + random.index(stride));
  const A = sparse(rowIndices, colIndices, list(rowIndices.length), rows, cols);
  return { f: list(cols), A, b: list(rows), lb: 0, ub: list(cols) };
}

async function main(folder: string): Promise<boolean> {
  const lines: string[][] = [];
  for (const each of SHAPES) {
    const problem = generate(each);
    for (const format of ['lp', 'mps']) {
      const file = join(folder, `large.${format}`);
      await writeProblem(file, problem);
      const [ours, theirs]: Times[][] = [[], []];
      for (let run = 0; run < RUNS; run++) {
        ours.push(
          JSON.parse(
            execFileSync(process.execPath, ['-e', READER, file], { cwd: __dirname, encoding: 'utf8' }),
          ),
        );
        theirs.push(...askPeer<Times>('read', [file]));
      }
      const least = (kind: keyof Times): number[] =>
        [ours, theirs].map((runs) => Math.min(...runs.map((times) => times[kind])));
      const [wall, cpu] = [least('seconds'), least('cpu')];
      lines.push([
        each.shape,
        format,
        ...wall.map(duration),
        ratio(wall[0] / wall[1]),
        ratio(cpu[0] / cpu[1]),
      ]);
    }
  }
  console.log(table(['Nonzeros', 'Format', 'coneprog', 'HiGHS', 'Ratio', 'Ratio of processor time'], lines));
  return true;
}

void runCommand(() => inScratchFolder(main));
