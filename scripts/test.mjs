// `npm test` runs the Rust tests and then the TypeScript tests. Arguments go to vitest, which then runs alone.
import { buildIfStale } from './lib/build.mjs';
import { run, tool } from './lib/run.mjs';

buildIfStale();

const args = process.argv.slice(2);
if (args.length === 0) run('cargo', ['test', '--workspace', '--locked']);
tool('vitest', 'vitest', ['run', ...args]);
