// `npm run test:platforms` installs the tarballs of `npm run dist:all`, runs test/platforms on each platform that
// Linux x64 can emulate, and compares their answers. It takes a list of platforms, or --native for this machine's.
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyPublicProblems } from './cross/problems.mjs';
import { RUNTIMES } from './cross/runtimes.mjs';
import { choosePlatforms, hostPlatform } from './lib/platforms.mjs';
import { newProject, tarballsOf } from './lib/project.mjs';
import { fail } from './lib/run.mjs';

/** @typedef {Record<string, { fval: number | null, tolerance: number }>} Answers */

/** Each runs in a process of its own, which must end by itself, cleanly. */
const PROGRAMS = ['answers.cjs', 'async.cjs', 'files.cjs', 'workers.cjs'];
/** This only catches a hang. */
const TIMEOUT_MS = 20 * 60_000;

/**
 * Returns whether the program passed.
 * @param {import('./cross/runtimes.mjs').Runtime} runtime
 * @param {string} program
 * @param {string} cwd
 */
function passes({ command: [node, ...args], env }, program, cwd) {
  // Under wine, Node can write to a file but not to a pipe.
  const log = join(cwd, `${program}.log`);
  const file = openSync(log, 'w');
  const { status, signal, error } = spawnSync(node, [...args, program], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', file, file],
    timeout: TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  closeSync(file);
  const output = readFileSync(log, 'utf8');
  // A promise that never settles ends Node with status 0 too.
  const count = /^(\d+) passed$/m.exec(output)?.[1];
  const passed = status === 0 && count !== undefined;
  console.log(
    `  ${program}: ${passed ? `${count} passed` : `FAILED (${error ?? signal ?? status})\n${output}`}`,
  );
  return passed;
}

/**
 * Returns whether the objectives agree, each to its own tolerance.
 * @param {Answers[]} all
 */
function agree(all) {
  const names = [...new Set(all.flatMap(Object.keys))];
  const spreads = names.map((name) => {
    const answers = all.flatMap((answers) => answers[name] ?? []);
    const values = answers.map(({ fval }) => fval ?? 0);
    const spread = (Math.max(...values) - Math.min(...values)) / (1 + Math.abs(values[0]));
    return { name, spread, tolerance: answers[0].tolerance };
  });
  const apart = spreads.filter(({ spread, tolerance }) => spread > tolerance);
  for (const { name, spread } of apart) console.log(`FAILED: the objectives of ${name} differ by ${spread}`);
  const [{ name, spread }] = spreads.sort((a, b) => b.spread - a.spread);
  console.log(
    `${names.length} objectives differ across platforms by ${spread.toExponential(1)} at most (${name}).`,
  );
  return apart.length === 0;
}

const args = process.argv.slice(2);
const native = args.join() === '--native';
const platforms = native ? [hostPlatform()] : choosePlatforms(args, Object.keys(RUNTIMES));

/** @type {Answers[]} */
const answers = [];
const failed = platforms.filter((platform) => {
  console.log(platform);
  // --force lets npm install another platform's package.
  const flags = ['--ignore-scripts', '--offline', ...(native ? [] : ['--force'])];
  const cwd = newProject('platforms', [...flags, ...tarballsOf(platform, 'npm run dist:all')]);
  copyPublicProblems(cwd);
  const runtime = native ? { command: [process.execPath] } : RUNTIMES[platform]();
  const outcomes = PROGRAMS.map((program) => passes(runtime, program, cwd));
  runtime.stop?.();
  const report = join(cwd, 'answers.json');
  if (existsSync(report)) answers.push(JSON.parse(readFileSync(report, 'utf8')));
  return outcomes.includes(false);
});

const agreed = answers.length < 2 || agree(answers);
if (failed.length > 0) fail(`Failed on ${failed.join(', ')}.`);
if (!agreed) fail('The platforms disagree.');
console.log(`Passed on ${platforms.join(', ')}.`);
