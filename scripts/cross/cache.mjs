// The folder outside the checkout that holds the tools of the cross builds and of their tests.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fail, run, toStderr } from '../lib/run.mjs';

export const cache = resolve(
  process.env.CONEPROG_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'coneprog'),
);

/**
 * Returns the cache's folder `name`, which `install` fills the first time. An interrupted install starts afresh.
 * @param {string} name
 * @param {(folder: string) => void} install
 */
export function cached(name, install) {
  const folder = join(cache, name);
  const stamp = join(folder, '.complete');
  if (!existsSync(stamp)) {
    console.error(`Installing ${folder}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(cache, { recursive: true });
    install(folder);
    writeFileSync(stamp, '');
  }
  return folder;
}

/** @param {string} program */
export function isOnPath(program) {
  return !spawnSync(program, ['--version']).error;
}

/**
 * Unpacks these packages of conda-forge into a new folder.
 * @param {string} folder
 * @param {string} subdir conda's name of the platform, such as `linux-64`
 * @param {string[]} args the packages, and any more flags of `micromamba create`
 * @param {string} [glibc] the version that they must run on, if it is not this machine's
 */
export function fromCondaForge(folder, subdir, args, glibc) {
  if (!isOnPath('micromamba')) fail(`Installing ${folder} needs micromamba on the PATH.`);
  const source = ['--override-channels', '--channel', 'conda-forge', '--platform', subdir];
  run('micromamba', ['create', '--quiet', '--yes', '--prefix', folder, ...source, ...args], {
    ...toStderr,
    env: { ...process.env, CONDA_OVERRIDE_GLIBC: glibc },
  });
}

/**
 * Unpacks these packages of PyPI, and none that they depend on, into a new folder.
 * @param {string} folder
 * @param {string[]} args the packages, and any more flags of `pip install`
 */
export function fromPyPI(folder, args) {
  const flags = ['--quiet', '--no-deps', '--no-compile', '--only-binary=:all:', '--target', folder];
  run('python3', ['-m', 'pip', 'install', ...flags, ...args], toStderr);
}
