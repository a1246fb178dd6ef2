// `npm run test:install` installs the tarballs of release/ in an empty project and uses them as a user would.
// With --git it installs the last commit from git instead, which compiles the solver.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hostPlatform } from './lib/build.mjs';
import { fail, npm, readManifest, root, run, tool } from './lib/run.mjs';

const { version } = readManifest(root);
const platform = hostPlatform();

/**
 * Returns a new project that holds the files of test/install and the installed packages.
 * @param {string[]} installArgs
 */
function newProject(installArgs) {
  const cwd = mkdtempSync(join(tmpdir(), 'coneprog-install-'));
  process.on('exit', () => rmSync(cwd, { recursive: true, force: true }));
  cpSync(join(root, 'test', 'install'), cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }\n');
  npm(['install', '--no-audit', '--no-fund', ...installArgs], { cwd });
  return cwd;
}

/** @param {string} cwd */
function checkPackage(cwd) {
  for (const script of ['require.cjs', 'import.mjs']) run(process.execPath, [script], { cwd });

  const strict = ['--noEmit', '--strict', '--target', 'es2022', 'types.mts', 'types.cts'];
  tool('typescript', 'tsc', [...strict, '--module', 'nodenext'], { cwd });
  tool('typescript', 'tsc', [...strict, '--module', 'preserve', '--moduleResolution', 'bundler'], { cwd });

  const command = (/** @type {string[]} */ ...args) =>
    npm(['exec', '--offline', '--no', '--', 'coneprog', ...args], { cwd, stdio: ['ignore', 'pipe', 2] });
  assert.ok(command('--version').includes(version));
  assert.ok(Math.abs(JSON.parse(command('solve', 'disc.json', '--json')).fval + 5) < 1e-4);
}

/** @param {string} cwd a project with the main package alone */
function checkMissingBinary(cwd) {
  const files = readdirSync(join(cwd, 'node_modules'), { recursive: true, encoding: 'utf8' });
  assert.ok(!files.some((file) => file.endsWith('.node')), 'the main package holds a binary');
  const { stderr } = spawnSync(process.execPath, ['require.cjs'], { cwd, encoding: 'utf8' });
  assert.match(stderr, /BINARY_MISSING/);
  assert.ok(stderr.includes(`coneprog-${platform}`), stderr);
}

if (process.argv.includes('--git')) {
  checkPackage(newProject([`git+${pathToFileURL(root)}`]));
} else {
  const tarballs = ['coneprog', `coneprog-${platform}`].map((name) =>
    join(root, 'release', `${name}-${version}.tgz`),
  );
  if (!tarballs.every(existsSync)) fail('release/ lacks the tarballs. Run `npm run dist` first.');
  const flags = ['--ignore-scripts', '--offline'];
  checkPackage(newProject([...flags, ...tarballs]));
  checkMissingBinary(newProject([...flags, '--omit=optional', tarballs[0]]));
}
console.log('The installed package works through import, require, its types and its command.');
