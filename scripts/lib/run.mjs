// Running other programs from the project's scripts, which must work before anything is installed.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** @typedef {import('node:child_process').SpawnSyncOptions} SpawnOptions */

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/**
 * Sends a program's output to standard error, so that `npm start -- FILE --json` prints the result alone.
 * @type {SpawnOptions}
 */
export const toStderr = { stdio: ['ignore', 2, 2] };

/** @param {string} folder */
export function readManifest(folder) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Runs a program in the project's root and returns what it printed, if that was piped.
 * If the program fails, the script ends with its status.
 * @param {string} program
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
export function run(program, args, options = {}) {
  const { error, status, stdout } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) fail(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
  return String(stdout ?? '');
}

/**
 * Runs the npm that started this script. Windows cannot spawn `npm` by name without a shell.
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
export function npm(args, options) {
  const cli = process.env.npm_execpath;
  return cli?.endsWith('npm-cli.js')
    ? run(process.execPath, [cli, ...args], options)
    : run('npm', args, options);
}

/**
 * Runs the command of an installed package.
 * @param {string} packageName
 * @param {string} command
 * @param {string[]} args
 * @param {SpawnOptions} [options]
 */
export function tool(packageName, command, args, options) {
  const folder = join(root, 'node_modules', packageName);
  const { bin } = readManifest(folder);
  return run(
    process.execPath,
    [join(folder, typeof bin === 'string' ? bin : bin[command]), ...args],
    options,
  );
}
