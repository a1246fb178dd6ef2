// The three steps from a fresh clone to a working package: dependencies, addon, JavaScript.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  lstatSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { join } from 'node:path';
import { addonFile, hostPlatform } from './platforms.mjs';
import { fail, npm, readManifest, root, tool, toStderr } from './run.mjs';

export function installMissingDependencies() {
  const { dependencies, devDependencies } = readManifest(root);
  const names = Object.keys({ ...dependencies, ...devDependencies });
  const folder = join(root, 'node_modules');
  const missing = names.filter((name) => !existsSync(join(folder, name)));
  if (missing.length === 0) return;
  // `npm ci` would empty the folder that the link leads to, which belongs to another checkout.
  if (lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) {
    fail(
      `node_modules is a link to a folder without ${missing.join(', ')}. Install there, or remove the link.`,
    );
  }
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], toStderr);
}

/** @param {'release' | 'debug'} profile */
export function buildAddon(profile) {
  if (spawnSync('cargo', ['--version']).error) {
    fail('Building coneprog from source needs Rust, but cargo is not on the PATH. See https://rustup.rs.');
  }
  const output = join(root, 'target', 'napi');
  const args = ['build', '--platform', '--no-js', '--package', 'coneprog-node', '--output-dir', output];
  tool('@napi-rs/cli', 'napi', profile === 'release' ? [...args, '--release'] : args, toStderr);

  // Writing over a binary that a running process has loaded would crash it; a rename does not.
  const file = addonFile(hostPlatform());
  const fresh = join(root, `new.${file}`);
  copyFileSync(join(output, file), fresh);
  renameSync(fresh, join(root, file));
}

export function buildJavaScript() {
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  tool('typescript', 'tsc', ['--noEmitOnError'], toStderr);
  // npm marks the command as executable only at install, and a project that links to this folder outlives a build.
  const command = join(root, readManifest(root).bin.coneprog);
  if (existsSync(command)) chmodSync(command, 0o755);
}

/** Builds whatever is missing or older than its sources. */
export function buildIfStale() {
  installMissingDependencies();
  if (isStale(addonFile(hostPlatform()), ['crates', 'Cargo.toml', 'Cargo.lock'])) buildAddon('release');
  if (isStale('dist/index.js', ['src', 'tsconfig.json'])) buildJavaScript();
}

/**
 * @param {string} product
 * @param {string[]} sources
 */
function isStale(product, sources) {
  const built = statSync(join(root, product), { throwIfNoEntry: false });
  return !built || sources.some((source) => lastChange(join(root, source)) > built.mtimeMs);
}

/**
 * @param {string} path
 * @returns {number}
 */
function lastChange(path) {
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((child) => lastChange(join(path, child))));
}
