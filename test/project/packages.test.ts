import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PREBUILT } from '../../src/solve/platform.js';
import { read, root } from './tree.js';

const main = JSON.parse(read('package.json'));
const platforms = readdirSync(join(root, 'npm')).sort();

test.each(platforms)('npm/%s fits the main package and installs on its platform alone', (platform) => {
  const [os, cpu, abi] = platform.split('-');
  const manifest = JSON.parse(read(`npm/${platform}/package.json`));
  expect(manifest).toMatchObject({
    name: `coneprog-${platform}`,
    version: main.version,
    engines: main.engines,
    main: `coneprog.${platform}.node`,
    files: [`coneprog.${platform}.node`],
    os: [os],
    cpu: [cpu],
  });
  expect(manifest.libc).toEqual({ gnu: ['glibc'], musl: ['musl'] }[abi]);
});

test('the release workflow tests every platform', () => {
  const tested = [...read('.github/workflows/release.yml').matchAll(/\{ platform: ([\w-]+)/g)];
  expect(tested.map((match) => match[1]).sort()).toEqual(platforms);
});

test('the loader names every package, in literals that a tracer can follow', () => {
  expect(PREBUILT).toEqual(platforms);
  for (const platform of platforms) {
    expect(read('src/solve/loader.ts')).toContain(`require('coneprog-${platform}')`);
    expect(read('src/solve/loader.ts')).toContain(`require('coneprog-${platform}/package.json')`);
  }
});

test('the crates have the version of the package', () => {
  expect(read('Cargo.toml')).toContain(`\nversion = "${main.version}"`);
});
