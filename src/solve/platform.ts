/** Which platform this is, under the names that napi-rs gives to binaries. */

import { readFileSync } from 'node:fs';

/** The platforms with a package `coneprog-PLATFORM`. */
export const PREBUILT = [
  'darwin-arm64',
  'darwin-x64',
  'linux-arm64-gnu',
  'linux-arm64-musl',
  'linux-x64-gnu',
  'linux-x64-musl',
  'win32-x64-msvc',
];

/** The version of glibc that this process runs on, if any. Slow: a report waits for every worker thread. */
export function glibcVersion(): string | undefined {
  const report = process.report?.getReport() as { header?: { glibcVersionRuntime?: string } } | undefined;
  return report?.header?.glibcVersionRuntime;
}

function runsOnGlibc(): boolean {
  try {
    return /\/libc(\.so\.6|-2\.[\d.]+\.so)/.test(readFileSync('/proc/self/maps', 'latin1'));
  } catch {
    return glibcVersion() !== undefined;
  }
}

export function hostPlatform(): string {
  const name = `${process.platform}-${process.arch}`;
  if (process.platform === 'linux') return `${name}-${runsOnGlibc() ? 'gnu' : 'musl'}`;
  return process.platform === 'win32' ? `${name}-msvc` : name;
}
