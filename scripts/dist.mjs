// `npm run dist` makes a release build and packs the main package and this platform's into release/.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildAddon, buildJavaScript, installMissingDependencies } from './lib/build.mjs';
import { packMain, packPlatform, release } from './lib/pack.mjs';
import { addonFile, hostPlatform, PLATFORMS } from './lib/platforms.mjs';
import { fail, root } from './lib/run.mjs';

const platform = hostPlatform();
if (!PLATFORMS.includes(platform)) {
  fail(`npm/ has no package for ${platform}. Install from source instead: see docs/install.md.`);
}

installMissingDependencies();
buildAddon('release');
buildJavaScript();

rmSync(release, { recursive: true, force: true });
packMain();
packPlatform(platform, join(root, addonFile(platform)));
