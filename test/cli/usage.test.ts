import { describe, expect, test } from 'vitest';
import manifest from '../../package.json';
import { parseArguments } from '../../src/cli/arguments.js';
import { edit } from '../formats/samples.js';
import { save } from '../formats/support.js';
import { run, WORKSHOP } from './support.js';

const parse = (line) => parseArguments(line.split(' ').filter(Boolean));

const OPTION_FLAGS =
  '--constraint-tolerance 1e-8 --optimality-tolerance=1D-7 --max-iterations 9 --max-time 1.5 ' +
  '--linear-solver schur --display iter --threads 2 --memory-limit 1.5G --warm-start ' +
  '--no-polish --presolve --relative-gap-tolerance 0.01 --absolute-gap-tolerance 2 --max-nodes 50';

test('--help names both commands, every flag and the exit statuses', () => {
  const { status, stdout, stderr } = run('--help');
  expect([status, stderr]).toEqual([0, '']);
  const flags = `${OPTION_FLAGS} --json --explain --names --output --relax --format --version`.match(
    /--[a-z-]+/g,
  );
  for (const text of ['solve FILE', 'convert IN OUT', '3  infeasible', ...flags])
    expect(stdout).toContain(text);
});

test('--version prints the version alone', () => {
  expect(run('--version')).toEqual({ status: 0, stdout: `${manifest.version}\n`, stderr: '' });
});

describe('the command line', () => {
  test('has a flag for every option', () => {
    expect(parse(`solve a.cbf ${OPTION_FLAGS}`).options).toEqual({
      constraintTolerance: 1e-8,
      optimalityTolerance: 1e-7,
      maxIterations: 9,
      maxTime: 1.5,
      linearSolver: 'schur',
      display: 'iter',
      threads: 2,
      memoryLimit: 1.5 * 2 ** 30,
      warmStart: true,
      polish: false,
      presolve: true,
      relativeGapTolerance: 0.01,
      absoluteGapTolerance: 2,
      maxNodes: 50,
    });
  });

  test.each([
    ['--json solve --relax a.cbf -o out', { input: 'a.cbf', json: true, relax: true, output: 'out' }],
    ['solve - --output -', { input: '-', output: undefined }],
    ['solve -- --maxTime', { input: '--maxTime', options: {} }],
    ['solve a --MaxTime 2 --maxIterations=3', { options: { maxTime: 2, maxIterations: 3 } }],
    ['solve --bogus -h', { command: 'help' }],
    ['help', { command: 'help' }],
    ['-v', { command: 'version' }],
  ])('%j is understood', (line, call) => {
    expect(parse(line)).toMatchObject(call);
  });

  test.each([
    ['', 'no command'],
    ['slove a.cbf', "did you mean 'coneprog solve'?"],
    ['a.cbf', "did you mean 'coneprog solve a.cbf'?"],
    ['solve', 'FILE is missing'],
    ['convert a.cbf', 'OUT is missing'],
    ['solve a.cbf b.cbf', "unexpected 'b.cbf'"],
    ['solve a --max-iteration 3', 'did you mean --max-iterations?'],
    ['solve a -json', "a flag's name follows two dashes"],
    ['solve a --max-time', '--max-time needs a value'],
    ['solve a --output --json', '--output needs a value'],
    ['solve a --json=no', '--json takes no value'],
    ['solve a --max-time 1,5', "--max-time is '1,5', but it must be a number of seconds"],
    ['solve a --threads -1', "--threads is '-1', but it must be a whole number"],
    ['solve a --linear-solver lu', "it must be one of 'auto', 'augmented'"],
    ['convert a b.json --json', 'convert does not take --json'],
  ])('%j is refused', (line, message) => {
    expect(() => parse(line)).toThrow(message);
  });
});

describe('a mistake prints one line and exits with 2', () => {
  save('good.mps', WORKSHOP);
  save('comma.mps', edit(WORKSHOP, 'WOOD 12', 'WOOD 1,2'));
  save('odd.json', '{"f": [1], "a\\nb\\u001b": 1}');

  test.each([
    ['solve good.mps --jsno', "unknown flag '--jsno'"],
    ['solve none.mps --json', 'cannot read none.mps: no such file or directory'],
    ['solve comma.mps', "comma.mps, line 12: '1,2' is not a number"],
    ['solve odd.json', "a problem has no field 'a?b?'"],
    ['solve good.mps --memory-limit 1K', 'good.mps: a problem of 2 variables and 3 rows needs at least'],
    ['solve -', 'standard input: the file is empty'],
    ['solve good.mps -o none/out.json', 'cannot write none/out.json'],
    ['solve good.mps -o ./good.mps', 'would overwrite the problem'],
    ['convert good.mps out.dat-s', 'only .json, .cbf, .lp and .mps can be written'],
    ['convert good.mps - --format nl', "--format is 'nl'"],
    ['convert good.mps out.json --format cbf', '--format is cbf, but OUT is named out.json'],
  ])('%s', (args, message) => {
    const { status, stdout, stderr } = run(args);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^coneprog: .*\n$/);
    expect(stderr).toContain(message);
  });
});
