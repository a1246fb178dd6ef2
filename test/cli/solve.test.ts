import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { coneprog, readProblem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { edit } from '../formats/samples.js';
import { folder, save } from '../formats/support.js';
import { run, WORKSHOP } from './support.js';

const workshop = save('workshop.mps', WORKSHOP);

/** Minimise x + y on the unit disc. */
const DISC =
  'VER\n3\nOBJSENSE\nMIN\nVAR\n2 1\nF 2\nCON\n3 1\nQ 3\nOBJACOORD\n2\n0 1\n1 1\nACOORD\n2\n1 0 1\n2 1 1\nBCOORD\n1\n0 1\n';
save('disc.cbf', DISC);

/** The number after a label at the start of a line. */
const figure = (text, label) =>
  Number(
    text
      .split('\n')
      .find((line) => line.startsWith(`${label} `))
      ?.slice(label.length),
  );
const stored = (name) => readFileSync(join(folder, name), 'utf8');
const timeless = (result) => ({ ...result, output: { ...result.output, time: 0 } });

test('prints the verdict, the objective and each variable under its name', () => {
  const { status, stdout, stderr } = run('solve workshop.mps');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^Status +optimal \(exit flag 1\)$/m);
  expect(figure(stdout, 'Objective')).toBeCloseTo(37, 3);
  expect(figure(stdout, 'CHAIRS')).toBeCloseTo(2, 3);
  expect(figure(stdout, 'TABLES')).toBeCloseTo(6, 3);
});

test('numbers the variables of a file without names', () => {
  expect(figure(run('solve disc.cbf').stdout, 'x[1]')).toBeCloseTo(-Math.SQRT1_2, 4);
});

test("--json prints the library's result alone, even with --display iter", async () => {
  const { stdout, stderr } = run('solve workshop.mps --json --display iter');
  const result = JSON.parse(stdout);
  expect(timeless(result)).toEqual(
    JSON.parse(JSON.stringify(timeless(coneprog(await readProblem(workshop))))),
  );
  expect(stderr).toMatch(/^Iter +Fval.*\n +0 /);
  expect(stderr).toMatch(new RegExp(`^ +${result.output.iterations} `, 'm'));
});

test('--names adds the names to the JSON', () => {
  expect(JSON.parse(run('solve workshop.mps --json --names').stdout).variableNames).toEqual([
    'CHAIRS',
    'TABLES',
  ]);
});

// The last is ½·2x² − 4x, whose minimum is at 2.
test.each([
  ['gzipped CBF', '', gzipSync(DISC), -Math.SQRT2],
  [
    "MATLAB's JSON",
    '',
    '{"f":2,"socConstraints":{"A":1,"b":5,"d":0,"gamma":-1},"options":{"Display":"final"}}',
    8,
  ],
  ['MPS with integers', '--relax', edit(WORKSHOP, 'UP B CHAIRS 4', 'UI B CHAIRS 1.5'), 35.5],
  ['QPS', '', 'ROWS\n N C\nCOLUMNS\n X C -4\nQUADOBJ\n X X 2\nENDATA', -4],
])('solves %s from standard input', (_, flags, input, fval) => {
  expect(JSON.parse(run(`solve - --json ${flags}`, { input }).stdout).fval).toBeCloseTo(fval, 3);
});

test("a flag takes precedence over the file's options, one by one", () => {
  const problem = JSON.parse(run('convert disc.cbf -').stdout);
  const input = JSON.stringify({ ...problem, options: { MaxIterations: 1, linearSolver: 'augmented' } });
  expect(run('solve -', { input }).status).toBe(5);
  const { status, output } = JSON.parse(run('solve - --json --max-iterations 50', { input }).stdout);
  expect([status, output.linearsolver]).toEqual(['optimal', 'augmented']);
});

describe('the exit status', () => {
  test('is 3 for an infeasible problem, which has no point', () => {
    const { status, stdout } = run('solve -', { input: edit(WORKSHOP, 'UP B CHAIRS 4', 'LO B CHAIRS 7') });
    expect(status).toBe(3);
    expect(stdout).toContain('(CHAIRS)');
    expect(stdout).not.toMatch(/^(Objective|Variable)/m);
  });

  test('is 4 for an unbounded problem, whose ray is printed', () => {
    const { status, stdout } = run('solve -', { input: 'ROWS\n N C\nCOLUMNS\n X C -4\nENDATA' });
    expect(status).toBe(4);
    expect(stdout).toMatch(/^Variable +Ray$/m);
    expect(figure(stdout, 'X')).toBeCloseTo(0.25, 6);
  });

  test.each([
    ['--max-iterations 1', 'iteration-limit'],
    ['--max-time 0', 'time-limit'],
  ])('is 5 after %s, with the best point', (flags, outcome) => {
    const { status, stdout } = run(`solve disc.cbf ${flags}`);
    expect(status).toBe(5);
    expect(stdout).toContain(outcome);
    expect(stdout).toMatch(/^Variable +Best value$/m);
  });

  test('is 2 for a problem that the solver refuses', () => {
    const { status, stderr } = run('solve -', { input: '{"f": [1], "H": [[-1]]}' });
    expect(status).toBe(2);
    expect(stderr).toMatch(/^coneprog: H .*\n$/);
  });
});

describe('--output', () => {
  test('writes the report, and leaves the summary on standard output', () => {
    const { stdout } = run('solve workshop.mps --output out.txt');
    expect(stdout).not.toContain('TABLES');
    expect(figure(stdout, 'Objective')).toBeCloseTo(37, 3);
    expect(figure(stored('out.txt'), 'TABLES')).toBeCloseTo(6, 3);
  });

  test('writes JSON to a .json file, and with --json to any', () => {
    run('solve workshop.mps -o out.json');
    expect(run('solve workshop.mps -o out --json').stdout).toBe('');
    for (const name of ['out.json', 'out']) expect(JSON.parse(stored(name)).fval).toBeCloseTo(37, 3);
  });
});

test('a terminal gets the first variables, and a pipe all', () => {
  const input = JSON.stringify({ f: Array(30).fill(1), lb: 0 });
  expect(run('solve -', { input }).stdout).toContain('x[29]');
  const { stdout } = run('solve -', { input, preload: 'process.stdout.isTTY = true' });
  expect(stdout).toMatch(/x\[19\].*\n… and 10 more variables/);
});

test('Ctrl-C stops the solve and prints the best point', () => {
  // The event is raised as the first row is printed, since a small solve can outrun a real signal.
  const preload = `console.error = (line) => /^ +0 /.test(line) && process.emit('SIGINT')`;
  const { status, stdout } = run('solve disc.cbf --json --display iter', { preload });
  expect(status).toBe(5);
  expect(JSON.parse(stdout)).toMatchObject({ exitflag: -1, x: [expect.any(Number), expect.any(Number)] });
});

test('a warning goes to standard error, beside the JSON', () => {
  const input = `*SENSE:Maximize\n${edit(WORKSHOP, 'OBJSENSE MAX\n', '')}`;
  const { stdout, stderr } = run('solve - --json', { input });
  expect(JSON.parse(stdout).fval).toBeCloseTo(37, 3);
  expect(stderr).toMatch(/^coneprog: warning: standard input, line 1: only this comment .*\n$/);
});

describe('a file with integers', () => {
  // The relaxation's optimum is 21, at 3 and 1.5.
  save('whole.lp', 'max\n 5 x + 4 y\nst\n 6 x + 4 y <= 24\n x + 2 y <= 6\ngeneral\n x y\nend');

  test('is solved as it stands, with nodes, bound and gap', () => {
    const { status, stdout, stderr } = run('solve whole.lp --display iter');
    expect(status).toBe(0);
    expect([figure(stdout, 'x'), figure(stdout, 'y')]).toEqual([4, 0]);
    expect(stdout).toMatch(/^Bound +20.*gap.*\nNodes +\d+$/m);
    expect(stderr).toMatch(/^ +Nodes +Best +Bound +Gap.*\n +\d/);
  });

  test('gives its best point at Ctrl-C', () => {
    // Thirty items of nearly equal value for their weight leave a gap after the first point.
    const weights = Array.from({ length: 30 }, (_, j) => 1000 + ((j * j * 37) % 911));
    const problem = { f: weights.map((w) => w + 100), sense: 'max', A: [weights], b: [20_001], lb: 0, ub: 1 };
    const input = JSON.stringify({ ...problem, integers: [...weights.keys()] });
    const preload = `console.error = (line) => /^ +\\d+ +\\d/.test(line) && process.emit('SIGINT')`;
    const { status, stdout } = run('solve - --json --display iter --relative-gap-tolerance 0', {
      input,
      preload,
    });
    const { exitflag, x, fval, output } = JSON.parse(stdout);
    expect([status, exitflag, x.every(Number.isInteger)]).toEqual([5, -1, true]);
    expect(output.bound).toBeGreaterThan(fval);
  });
});

describe('--explain', () => {
  const input = 'min\n a\nst\n idle: c <= 7\n protein: 2 a + b >= 10\n weight: a + b = 3\nend';

  test('writes out the constraints that cannot hold together', () => {
    const { status, stdout } = run('solve - --explain', { input });
    expect(status).toBe(3);
    expect(stdout.split('together:\n')[1]).toBe(
      '  protein  2 a + b >= 10\n  weight   a + b = 3\n  (bound)  b >= 0\nWithout any one of them, the others can.\n',
    );
  });

  test('adds the conflict to the JSON', () => {
    const { conflict, inequalityNames } = JSON.parse(
      run('solve - --explain --json --names', { input }).stdout,
    );
    expect(conflict).toEqual({ ineqlin: [1], eqlin: [0], lower: [2], upper: [], soc: [], minimal: true });
    expect(inequalityNames).toEqual(['idle', 'protein']);
    expect(JSON.parse(run('solve workshop.mps --explain --json').stdout).conflict).toBeNull();
  });

  test('names cones and whole numbers', () => {
    const ring = 'min\n a\nst\n disc: [ a^2 ] <= 0.81\nbounds\n a >= 0.2\ngeneral\n a\nend';
    expect(run('solve - --explain', { input: ring }).stdout).toMatch(
      /whole numbers for a:\n +disc +second-order cone on a\n/,
    );
  });
});
