// Packing the tarballs that users install. Each is put together in a temporary folder, so the tree is not changed.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { addonFile, PLATFORMS } from './platforms.mjs';
import { npm, readManifest, root, toStderr } from './run.mjs';

export const release = join(root, 'release');

/** @param {string} [platform] none for the main package */
export function tarball(platform) {
  return join(release, `coneprog${platform ? `-${platform}` : ''}-${readManifest(root).version}.tgz`);
}

/**
 * @param {object} fields to add to the manifest
 * @param {string} destination
 */
function packJavaScript(fields, destination) {
  const { private: _, scripts, devDependencies, napi, files, ...manifest } = readManifest(root);
  /** @type {string[]} */
  const paths = files.filter((/** @type {string} */ path) => !path.endsWith('.node'));
  const contents = Object.fromEntries(
    [...paths, 'README.md'].map((path) => [basename(path), join(root, path)]),
  );
  pack({ ...manifest, files: paths, ...fields }, contents, destination);
}

/**
 * Packs the JavaScript, the types and the manual, to be installed beside a platform's tarball. It depends on
 * nothing: a dependency that no registry has would be missing from the user's lockfile, which `npm ci` refuses.
 */
export function packMain() {
  packJavaScript({}, release);
}

/** Packs the same for publishing, with the platforms' packages as optional dependencies. */
export function packMainForRegistry() {
  const { version } = readManifest(root);
  const optionalDependencies = Object.fromEntries(PLATFORMS.map((name) => [`coneprog-${name}`, version]));
  packJavaScript({ optionalDependencies }, join(release, 'registry'));
}

/**
 * @param {string} platform
 * @param {string} binary its path
 */
export function packPlatform(platform, binary) {
  const folder = join(root, 'npm', platform);
  pack(
    readManifest(folder),
    { [addonFile(platform)]: binary, 'README.md': join(folder, 'README.md') },
    release,
  );
}

/**
 * @param {object} manifest
 * @param {Record<string, string>} contents for each name in the package, the file or folder to copy there
 * @param {string} destination
 */
function pack(manifest, contents, destination) {
  const stage = mkdtempSync(join(tmpdir(), 'coneprog-pack-'));
  for (const [name, source] of Object.entries({ ...contents, LICENSE: join(root, 'LICENSE') })) {
    cpSync(source, join(stage, name), { recursive: true });
  }
  // npm accepts a trusted publisher only for a package that names its repository.
  const { repository } = readManifest(root);
  writeFileSync(join(stage, 'package.json'), `${JSON.stringify({ ...manifest, repository }, null, 2)}\n`);
  mkdirSync(destination, { recursive: true });
  npm(['pack', '--loglevel=warn', '--pack-destination', destination], { ...toStderr, cwd: stage });
  rmSync(stage, { recursive: true });
}
