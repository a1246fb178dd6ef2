// Builds the package when another project installs it from git or from a folder.
// npm also runs this hook on a plain `npm install` inside the clone, where minutes of compiling are not wanted.
import { realpathSync } from 'node:fs';
import { buildIfStale } from './lib/build.mjs';
import { root } from './lib/run.mjs';

// npm_config_local_prefix is the root of the project that npm is installing into.
const project = process.env.npm_config_local_prefix;
const installsOwnDependencies =
  ['install', 'ci'].includes(process.env.npm_command ?? '') &&
  process.env.npm_config_global !== 'true' &&
  project !== undefined &&
  realpathSync(project) === realpathSync(root);

if (!installsOwnDependencies) buildIfStale();
