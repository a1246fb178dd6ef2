import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const root = join(__dirname, '..', '..');

export const read = (path) => readFileSync(join(root, path), 'utf8');

/** An empty folder that lasts as long as the enclosing suite. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'coneprog-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
