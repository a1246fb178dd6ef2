// Installs the peers into the benchmark's ignored folder, on first use and when their versions change.

import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { cachePath } from '../cache.js';

const REQUIREMENTS = join(__dirname, 'requirements.txt');
const WASM_PACKAGES = { 'scs-solver': '1.0.2', cvxjs: '0.1.4' };

/** The interpreter of a Python environment that has the native peers. */
export function installNativePeers(): string {
  const environment = cachePath('python');
  const python = join(environment, 'bin', 'python');
  installOnce(join(environment, 'installed.txt'), readFileSync(REQUIREMENTS, 'utf8'), () => {
    run(process.env.PYTHON ?? 'python3', '-m', 'venv', environment);
    run(python, '-m', 'pip', 'install', '--quiet', '--requirement', REQUIREMENTS);
  });
  return python;
}

/** A node_modules folder that has the WebAssembly peers. */
export function installWasmPeers(): string {
  const manifest = cachePath('wasm', 'package.json');
  const folder = dirname(manifest);
  const wanted = JSON.stringify({ private: true, dependencies: WASM_PACKAGES });
  installOnce(join(folder, 'installed.txt'), wanted, () => {
    writeFileSync(manifest, wanted);
    run('npm', 'install', '--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund');
  });
  return join(folder, 'node_modules');
}

/** Each peer's package and version. */
export function peerVersions(): string[] {
  const pinned = readFileSync(REQUIREMENTS, 'utf8').match(/^.+==.+$/gm) ?? [];
  const packages = [...pinned.map((line) => line.split('==')), ...Object.entries(WASM_PACKAGES)];
  return packages.map(([name, version]) => `${name} ${version}`);
}

function installOnce(stamp: string, wanted: string, install: () => void): void {
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error(`Installing peers into ${dirname(stamp)}`);
  install();
  writeFileSync(stamp, wanted);
}

function run(command: string, ...args: string[]): void {
  execFileSync(command, args, { stdio: ['ignore', 'ignore', 'inherit'] });
}
