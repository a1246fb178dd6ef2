// What a user is told when the binary cannot be used. Each case is a project with coneprog and stand-in packages.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hostPlatform } from '../../src/solve/platform.js';
import { read, root, scratchFolder } from './tree.js';

const { version } = JSON.parse(read('package.json'));
const host = hostPlatform();
const scratch = scratchFolder();

const SOLVE = `
  try { console.log(require('coneprog').coneprog({ f: [1], lb: 2 }).status); }
  catch (error) { console.log(error.code, error.message); }`;

function projectWith(platform: string, fields = {}) {
  const cwd = mkdtempSync(join(scratch, 'project-'));
  for (const path of ['dist', 'package.json']) {
    cpSync(join(root, path), join(cwd, 'node_modules', 'coneprog', path), { recursive: true });
  }
  const folder = join(cwd, 'node_modules', `coneprog-${platform}`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ version, main: 'binary.node', ...fields }));
  const solve = (before = '') =>
    execFileSync(process.execPath, ['-e', before + SOLVE], { cwd, encoding: 'utf8' });
  return { binary: join(folder, 'binary.node'), solve };
}

test("the platform's package is used, unless it lacks its binary", () => {
  const { binary, solve } = projectWith(host);
  expect(solve()).toMatch(/^BINARY_MISSING .* lacks its \.node file/);
  symlinkSync(join(root, `coneprog.${host}.node`), binary);
  expect(solve()).toBe('optimal\n');
});

test('a package of another release is refused', () => {
  const message = projectWith(host, { version: '0.0.1' }).solve();
  expect(message).toContain(`coneprog-${host} is version 0.0.1, but coneprog is ${version}`);
});

test("another platform's node_modules is recognised", () => {
  const other = host === 'darwin-arm64' ? 'linux-x64-gnu' : 'darwin-arm64';
  const message = projectWith(other).solve();
  expect(message).toContain(`It has one for ${other}`);
  expect(message).toContain(`Install the package coneprog-${host} ${version}`);
});

test.runIf(host.endsWith('-gnu'))('the wrong C library is named', () => {
  const message = projectWith(host.replace('gnu', 'musl')).solve();
  expect(message).toContain('needs the C library musl, and this system has glibc');
});

test.runIf(host.endsWith('-gnu'))('an old glibc is named, with no advice to install what is there', () => {
  const { binary, solve } = projectWith(host);
  writeFileSync(binary, '');
  const refusal = `/lib64/libm.so.6: version \`GLIBC_2.99' not found (required by ${binary})`;
  const message = solve(`process.dlopen = () => { throw new Error(${JSON.stringify(refusal)}); };`);
  expect(message).toMatch(/it needs glibc 2\.99, and this system has 2\.\d+\./);
  expect(message).not.toContain('Install');
});

test('a platform without a package is told to build', () => {
  const message = projectWith(host).solve(`Object.defineProperty(process, 'arch', { value: 'riscv64' });`);
  expect(message).toMatch(/no native binary for \w+-riscv64.*None is prebuilt/);
});
