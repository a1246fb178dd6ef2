// Throwaway projects, in which the tarballs are tried as a user would.
import { cpSync, existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tarball } from './pack.mjs';
import { fail, npm, root, toStderr } from './run.mjs';

/** An empty folder that lasts as long as this process. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'coneprog-install-')));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/**
 * The main tarball and that of `platform`.
 * @param {string} platform
 * @param {string} command the one that builds them
 */
export function tarballsOf(platform, command) {
  const paths = [tarball(), tarball(platform)];
  const absent = paths.find((path) => !existsSync(path));
  return absent ? fail(`${absent} does not exist. Run \`${command}\` first.`) : paths;
}

/**
 * Returns a new project that holds the files of a folder in test/, after `npm install` with these arguments.
 * @param {string} tests
 * @param {string[]} installArgs
 */
export function newProject(tests, installArgs) {
  const cwd = scratchFolder();
  cpSync(join(root, 'test', tests), cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
  npm(['install', '--no-audit', '--no-fund', '--loglevel=error', ...installArgs], { ...toStderr, cwd });
  return cwd;
}
