// `npm run dist` makes a release build and packs the main package and this platform's into release/.
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon, buildJavaScript, hostPlatform, installMissingDependencies } from './lib/build.mjs';
import { packMain, packPlatform } from './lib/pack.mjs';
import { fail, root } from './lib/run.mjs';

const platform = hostPlatform();
if (!existsSync(join(root, 'npm', platform))) {
  fail(`npm/ has no package for ${platform}. Install from source instead: see docs/install.md.`);
}

installMissingDependencies();
buildAddon('release');
buildJavaScript();

const release = join(root, 'release');
rmSync(release, { recursive: true, force: true });
mkdirSync(release);
packMain(release);
packPlatform(platform, release);
