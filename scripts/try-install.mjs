// `npm run test:install` installs the tarballs of release/ in an empty project and uses them as a user would.
// With --git it installs the last commit from git instead, which compiles the solver.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { nodeFileTrace } from '@vercel/nft';
import { buildSync } from 'esbuild';
import { hostPlatform } from './lib/platforms.mjs';
import { newProject, scratchFolder, tarballsOf } from './lib/project.mjs';
import { npm, readManifest, root, run, tool } from './lib/run.mjs';

const { version } = readManifest(root);
const platform = hostPlatform();

/** @param {string} cwd */
function checkPackage(cwd) {
  for (const script of ['require.cjs', 'import.mjs']) run(process.execPath, [script], { cwd });

  const strict = ['--noEmit', '--strict', '--target', 'es2022', 'types.mts', 'types.cts'];
  tool('typescript', 'tsc', [...strict, '--module', 'nodenext'], { cwd });
  tool('typescript', 'tsc', [...strict, '--module', 'preserve', '--moduleResolution', 'bundler'], { cwd });
  tool('typescript', 'tsc', [...strict, '--module', 'commonjs', '--moduleResolution', 'node10'], { cwd });

  const command = (/** @type {string[]} */ ...args) =>
    npm(['exec', '--offline', '--no', '--', 'coneprog', ...args], { cwd, stdio: ['ignore', 'pipe', 2] });
  assert.ok(command('--version').includes(version));
  assert.ok(Math.abs(JSON.parse(command('solve', 'disc.json', '--json')).fval + 5) < 1e-4);
}

/** @param {string} cwd */
function checkLockfile(cwd) {
  rmSync(join(cwd, 'node_modules'), { recursive: true });
  npm(['ci', '--offline', '--no-audit', '--no-fund'], { cwd });
  run(process.execPath, ['require.cjs'], { cwd });
}

/**
 * Vercel and Next.js deploy only the files that this tracer lists.
 * @param {string} cwd
 */
async function checkTracedCopy(cwd) {
  for (const script of ['require.cjs', 'import.mjs']) {
    const { fileList } = await nodeFileTrace([join(cwd, script)], { base: cwd, processCwd: cwd });
    const copy = scratchFolder();
    for (const file of [...fileList, 'disc.json']) cpSync(join(cwd, file), join(copy, file));
    run(process.execPath, [script], { cwd: copy });
  }
}

/** @param {string} cwd */
function checkBundle(cwd) {
  const outdir = scratchFolder();
  const { warnings } = buildSync({
    entryPoints: [join(cwd, 'require.cjs')],
    bundle: true,
    platform: 'node',
    loader: { '.node': 'copy' },
    outdir,
  });
  assert.deepEqual(warnings, []);
  run(process.execPath, ['require.js'], { cwd: outdir });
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
  const cwd = newProject('install', [`git+${pathToFileURL(root)}`]);
  checkPackage(cwd);
  await checkTracedCopy(cwd);
  console.log('The installed package works through import, require, its types, its command and a tracer.');
} else {
  const tarballs = tarballsOf(platform, 'npm run dist');
  const flags = ['--ignore-scripts', '--offline'];
  const cwd = newProject('install', [...flags, ...tarballs]);
  checkPackage(cwd);
  checkLockfile(cwd);
  await checkTracedCopy(cwd);
  checkBundle(cwd);
  checkMissingBinary(newProject('install', [...flags, tarballs[0]]));
  console.log(
    'The tarballs work through import, require, their types, the command, npm ci, a tracer and a bundler.',
  );
}
