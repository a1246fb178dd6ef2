import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import manifest from '../../package.json';
import { folder } from '../formats/support.js';

export const COMMAND = join(__dirname, '..', '..', manifest.bin.coneprog);

/** Runs the command in the test's folder. `preload` is a script that runs in its process first. */
export function run(args: string, { input = '' as string | Buffer, preload = '' } = {}) {
  const imports = preload ? ['--import', `data:text/javascript,${encodeURIComponent(preload)}`] : [];
  const words = args.split(' ').filter(Boolean);
  const options = { cwd: folder, input, encoding: 'utf8' } as const;
  const { status, signal, stdout, stderr } = spawnSync(
    process.execPath,
    [...imports, COMMAND, ...words],
    options,
  );
  return { status: status ?? signal, stdout, stderr };
}

/** Maximise 3 CHAIRS + 5 TABLES + 1. The optimum is 37, at 2 and 6. */
export const WORKSHOP = `NAME WORKSHOP
OBJSENSE MAX
ROWS
 N PROFIT
 L WOOD
 L HOURS
COLUMNS
 CHAIRS PROFIT 3 HOURS 3
 TABLES PROFIT 5 WOOD 2
 TABLES HOURS 2
RHS
 B WOOD 12 HOURS 18
 B PROFIT -1
BOUNDS
 UP B CHAIRS 4
ENDATA
`;
