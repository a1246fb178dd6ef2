// The platforms that have a package in npm/, under napi-rs's names.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fail, root } from './run.mjs';

export const PLATFORMS = readdirSync(join(root, 'npm')).sort();

/** The platform of this machine, such as `linux-x64-gnu`. */
export function hostPlatform() {
  const name = `${process.platform}-${process.arch}`;
  if (process.platform === 'win32') return `${name}-msvc`;
  if (process.platform !== 'linux') return name;
  const report = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
  return `${name}-${report.header.glibcVersionRuntime ? 'gnu' : 'musl'}`;
}

/** @param {string} platform */
export function addonFile(platform) {
  return `coneprog.${platform}.node`;
}

/**
 * The platforms that a command line names, or all of `offered` if it names none.
 * @param {string[]} names
 * @param {string[]} offered
 */
export function choosePlatforms(names, offered) {
  const unknown = names.find((name) => !offered.includes(name));
  if (unknown !== undefined) fail(`${unknown} is not one of ${offered.join(', ')}.`);
  return names.length > 0 ? [...new Set(names)] : offered;
}
