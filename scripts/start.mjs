// `npm start` solves the portfolio example; `npm start -- FILE [flags]` is `coneprog solve FILE [flags]`.
import { join } from 'node:path';
import { buildIfStale } from './lib/build.mjs';
import { readManifest, root, run, tool } from './lib/run.mjs';

buildIfStale();

const args = process.argv.slice(2);
if (args.length === 0) {
  tool('tsx', 'tsx', ['examples/portfolio.ts']);
} else {
  // Ctrl-C reaches the command too. Stay alive until it has printed its best point.
  process.on('SIGINT', () => {});
  const namesCommand = ['solve', 'convert'].includes(args[0]);
  const command = join(root, readManifest(root).bin.coneprog);
  // npm runs scripts in the project's root, but a relative path is meant from where the user stands.
  run(process.execPath, [command, ...(namesCommand ? args : ['solve', ...args])], {
    cwd: process.env.INIT_CWD ?? process.cwd(),
  });
}
