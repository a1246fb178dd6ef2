/**
 * Finds and loads the native binary: one built in this folder, or else the platform's package.
 *
 * Each package is named by a literal inside a `try`. File tracers and bundlers follow only literals,
 * and only inside a `try` do they accept that the other platforms' packages are absent.
 */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ConeprogError } from '../errors.js';
import { glibcVersion, hostPlatform, PREBUILT } from './platform.js';

const BUILD_IT = "build it from a clone with Rust and 'npm run build'";

function ownVersion(): string {
  return require('../../package.json').version;
}

/** The version of a platform's package, if that is installed. */
function installedVersion(platform: string): string | undefined {
  try {
    if (platform === 'darwin-arm64') return require('coneprog-darwin-arm64/package.json').version;
    if (platform === 'darwin-x64') return require('coneprog-darwin-x64/package.json').version;
    if (platform === 'linux-arm64-gnu') return require('coneprog-linux-arm64-gnu/package.json').version;
    if (platform === 'linux-arm64-musl') return require('coneprog-linux-arm64-musl/package.json').version;
    if (platform === 'linux-x64-gnu') return require('coneprog-linux-x64-gnu/package.json').version;
    if (platform === 'linux-x64-musl') return require('coneprog-linux-x64-musl/package.json').version;
    if (platform === 'win32-x64-msvc') return require('coneprog-win32-x64-msvc/package.json').version;
  } catch (error) {
    // A bundler's stand-in for an absent package throws an error without a code.
    const { code = 'MODULE_NOT_FOUND' } = error as NodeJS.ErrnoException;
    if (code !== 'MODULE_NOT_FOUND') throw unloadable(platform, error);
  }
  return undefined;
}

function requirePackage(platform: string): unknown {
  try {
    if (platform === 'darwin-arm64') return require('coneprog-darwin-arm64');
    if (platform === 'darwin-x64') return require('coneprog-darwin-x64');
    if (platform === 'linux-arm64-gnu') return require('coneprog-linux-arm64-gnu');
    if (platform === 'linux-arm64-musl') return require('coneprog-linux-arm64-musl');
    if (platform === 'linux-x64-gnu') return require('coneprog-linux-x64-gnu');
    if (platform === 'linux-x64-musl') return require('coneprog-linux-x64-musl');
    return require('coneprog-win32-x64-msvc');
  } catch (error) {
    throw unloadable(platform, error);
  }
}

/** The path of a binary that was built from source in this folder. A bundle may have no folder. */
function builtHere(platform: string): string | undefined {
  if (typeof __dirname !== 'string') return undefined;
  const path = join(__dirname, '..', '..', `coneprog.${platform}.node`);
  return existsSync(path) ? path : undefined;
}

function unloadable(platform: string, cause: unknown): ConeprogError {
  const { code, message } = cause as NodeJS.ErrnoException;
  const glibc = /GLIBC_([\d.]+)' not found/.exec(message)?.[1];
  let reason = `${message.split('\n')[0].replace(/\.?\s*$/, '')}.`;
  if (glibc) {
    reason =
      `it needs glibc ${glibc}, and this system has ${glibcVersion() ?? 'an older one'}. ` +
      "Use the binary that 'npm run dist:all' builds, which needs glibc 2.17, or build one on this system.";
  } else if (code === 'MODULE_NOT_FOUND') {
    reason = `the package coneprog-${platform} lacks its .node file. Install it again, or copy it whole.`;
  }
  const text = `coneprog could not load its native binary for ${platform}: ${reason}`;
  return new ConeprogError('BINARY_MISSING', text, { cause });
}

/** Says why the binaries that are here, if any, are of no use on `platform`. */
function describeOthers(platform: string): string {
  const others = PREBUILT.filter((other) => installedVersion(other) ?? builtHere(other));
  const musl = platform.endsWith('-musl');
  const otherLibc = platform.replace(/-(gnu|musl)$/, musl ? '-gnu' : '-musl');
  if (others.includes(otherLibc)) {
    const [theirs, ours] = musl ? ['glibc', 'musl'] : ['musl', 'glibc'];
    return `The one that is installed, for ${otherLibc}, needs the C library ${theirs}, and this system has ${ours}.`;
  }
  return others.length > 0
    ? `It has one for ${others.join(' and ')}, so node_modules was probably made on another platform.`
    : 'It comes in a package of its own, which was left out, perhaps by --omit=optional.';
}

function missing(platform: string): ConeprogError {
  const advice = PREBUILT.includes(platform)
    ? `${describeOthers(platform)} Install the package coneprog-${platform} ${ownVersion()}, or ${BUILD_IT}.`
    : `None is prebuilt for this platform: ${BUILD_IT}.`;
  return new ConeprogError('BINARY_MISSING', `coneprog has no native binary for ${platform}. ${advice}`);
}

/** Returns the binary's exports, or throws `BINARY_MISSING` with the cause and its remedy. */
export function loadBinary(): unknown {
  const platform = hostPlatform();
  const path = builtHere(platform);
  if (path !== undefined) {
    try {
      return require(path);
    } catch (error) {
      throw unloadable(platform, error);
    }
  }

  const version = installedVersion(platform);
  if (version === undefined) throw missing(platform);
  // The buffers' layout is private to a release, so a binary of another one must not be used.
  if (version !== ownVersion()) {
    const mismatch = `coneprog-${platform} is version ${version}, but coneprog is ${ownVersion()}`;
    throw unloadable(platform, new Error(`${mismatch}. Install the same version of both`));
  }
  return requirePackage(platform);
}
