import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { installNativePeers } from '../peers/install.js';

/** The answers of a task of peer.py, one for each file. */
export function askPeer<Answer>(task: 'read' | 'HiGHS' | 'SCIP', files: string[]): Answer[] {
  const output = execFileSync(installNativePeers(), [join(__dirname, 'peer.py'), task, ...files], {
    encoding: 'utf8',
  });
  return output
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
}

export async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'coneprog-files-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
