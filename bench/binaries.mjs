// How fast the cross-compiled x64 binaries are beside a native build, on Linux x64:
//   npm run build && npm run dist:all -- linux-x64-gnu linux-x64-musl && node bench/binaries.mjs
// Each figure is a ratio of best times. The three take turns, so that a slow spell of the machine meets them all.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { RUNTIMES } from '../scripts/cross/runtimes.mjs';
import { tarball } from '../scripts/lib/pack.mjs';
import { addonFile } from '../scripts/lib/platforms.mjs';
import { newProject, tarballsOf } from '../scripts/lib/project.mjs';
import { root, run } from '../scripts/lib/run.mjs';

const ROUNDS = 5;
const GLIBC = 'linux-x64-gnu';
const MUSL = 'linux-x64-musl';

function install(tarballs) {
  const cwd = newProject('platforms', ['--ignore-scripts', '--offline', '--force', ...tarballs]);
  copyFileSync(join(root, 'bench', 'binaries', 'time.cjs'), join(cwd, 'time.cjs'));
  return cwd;
}

const native = install([tarball()]);
copyFileSync(join(root, addonFile(GLIBC)), join(native, 'node_modules', 'coneprog', addonFile(GLIBC)));
const builds = [
  { cwd: native, command: [process.execPath] },
  { cwd: install(tarballsOf(GLIBC, 'npm run dist:all')), command: [process.execPath] },
  { cwd: install(tarballsOf(MUSL, 'npm run dist:all')), command: RUNTIMES[MUSL]().command },
];

const best = builds.map(() => ({}));
for (let round = 0; round < ROUNDS; round++) {
  for (const [k, { cwd, command }] of builds.entries()) {
    const printed = run(command[0], [...command.slice(1), 'time.cjs'], { cwd, stdio: ['ignore', 'pipe', 2] });
    for (const [name, seconds] of Object.entries(JSON.parse(printed))) {
      best[k][name] = Math.min(best[k][name] ?? Infinity, seconds);
    }
  }
}

const names = Object.keys(best[0]);
const ratios = best.slice(1).map((times) => names.map((name) => times[name] / best[0][name]));
const geometricMean = (values) => Math.exp(values.reduce((sum, x) => sum + Math.log(x), 0) / values.length);
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

printRow('Problem', 'Native, ms', 'glibc / native', 'musl / native');
printRow('---', '--:', '--:', '--:');
for (const [k, name] of names.entries()) {
  printRow(name, (1e3 * best[0][name]).toPrecision(3), ...ratios.map((column) => column[k].toFixed(2)));
}
printRow('Geometric mean', '', ...ratios.map((column) => geometricMean(column).toFixed(2)));
