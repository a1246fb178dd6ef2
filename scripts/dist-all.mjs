// `npm run dist:all` cross-compiles every platform's binary and packs all the tarballs into release/.
// `npm run dist:all -- PLATFORM…` builds those alone, and leaves the other platforms' tarballs as they are.
import { rmSync } from 'node:fs';
import { crossCompile } from './cross/compile.mjs';
import { buildJavaScript, installMissingDependencies } from './lib/build.mjs';
import { packMain, packMainForRegistry, packPlatform, release } from './lib/pack.mjs';
import { choosePlatforms, hostPlatform, PLATFORMS } from './lib/platforms.mjs';
import { fail } from './lib/run.mjs';

const platforms = choosePlatforms(process.argv.slice(2), PLATFORMS);
if (hostPlatform() !== 'linux-x64-gnu') {
  fail('The cross builds need Linux x64 with glibc. `npm run dist` builds for this machine.');
}

installMissingDependencies();
buildJavaScript();
const binaries = crossCompile(platforms);

if (platforms.length === PLATFORMS.length) rmSync(release, { recursive: true, force: true });
packMain();
packMainForRegistry();
for (const [k, platform] of platforms.entries()) packPlatform(platform, binaries[k]);
