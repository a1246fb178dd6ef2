// Packing the tarballs that users install. Each is put together in a temporary folder, so the tree is not changed.
import { cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { addonFile } from './build.mjs';
import { npm, readManifest, root, toStderr } from './run.mjs';

/**
 * Packs the JavaScript, the types and the manual, with no binary.
 * @param {string} destination
 */
export function packMain(destination) {
  const { private: _, scripts, devDependencies, files, ...manifest } = readManifest(root);
  const platforms = readdirSync(join(root, 'npm')).map((folder) => readManifest(join(root, 'npm', folder)));
  // These are added only here. In the project's own package.json, `npm ci` would demand
  // that the lockfile hold versions that are not published yet.
  const optionalDependencies = Object.fromEntries(platforms.map(({ name, version }) => [name, version]));
  const paths = files.filter((/** @type {string} */ path) => !path.endsWith('.node'));
  pack({ ...manifest, files: paths, optionalDependencies }, [...paths, 'README.md'], destination);
}

/**
 * Packs one platform's binary, which must have been built.
 * @param {string} platform
 * @param {string} destination
 */
export function packPlatform(platform, destination) {
  const folder = join('npm', platform);
  pack(readManifest(join(root, folder)), [addonFile(platform), join(folder, 'README.md')], destination);
}

/**
 * @param {object} manifest
 * @param {string[]} paths from the project's root; each is copied to the package's root
 * @param {string} destination
 */
function pack(manifest, paths, destination) {
  const stage = mkdtempSync(join(tmpdir(), 'coneprog-pack-'));
  for (const path of [...paths, 'LICENSE']) {
    cpSync(join(root, path), join(stage, basename(path)), { recursive: true });
  }
  writeFileSync(
    join(stage, 'package.json'),
    `${JSON.stringify({ ...manifest, ...repository() }, null, 2)}\n`,
  );
  npm(['pack', '--loglevel=warn', '--pack-destination', destination], { ...toStderr, cwd: stage });
  rmSync(stage, { recursive: true });
}

/** npm accepts provenance only from the repository that the package names. */
function repository() {
  const { GITHUB_SERVER_URL: server, GITHUB_REPOSITORY: name } = process.env;
  return server && name ? { repository: { type: 'git', url: `git+${server}/${name}.git` } } : {};
}
