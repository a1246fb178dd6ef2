// Builds the package, then runs one of this folder's commands: node bench/run.mjs NAME [arguments]
import { buildAddon, buildIfStale } from '../scripts/lib/build.mjs';
import { tool } from '../scripts/lib/run.mjs';

const [name, ...args] = process.argv.slice(2);
buildIfStale();
// An addon that is up to date may still be a debug build, which must not be timed.
if (name !== 'corpus') buildAddon('release');
tool('tsx', 'tsx', [`bench/${name}.ts`, ...args]);
