/** Which format a file is in. */

import { fileURLToPath } from 'node:url';
import { wrongType } from '../problem/lists.js';
import { fault } from './faults.js';
import { Scanner } from './scanner.js';
import type { Source } from './source.js';

/** QPS is MPS with a quadratic section. */
export type Format = 'cbf' | 'json' | 'lp' | 'mps' | 'sdpa';

/** Checks a path, which may be a `file:` URL. */
export function toPath(path: unknown): string {
  if (path instanceof URL && path.protocol === 'file:') return fileURLToPath(path);
  if (typeof path !== 'string' || path === '') throw wrongType('path', path, "a file's path");
  return path;
}

/** The format that a name's extension promises, in either case and before any `.gz`. */
export function formatOfName(name: string): Format | undefined {
  const extension = /\.(cbf|mps|qps|lp|json|dat-s)(\.gz)?$/i.exec(name)?.[1].toLowerCase();
  if (extension === 'dat-s') return 'sdpa';
  return extension === 'qps' ? 'mps' : (extension as Format | undefined);
}

/** The format that a text's first word shows, or else the one that its name promises. */
export function formatOf(source: Source): Format {
  const lines = new Scanner(source, '#');
  let found = lines.next();
  while (found && lines.text(0).startsWith('*')) found = lines.next();
  if (!found) throw fault(source.name, 0, 'the file is empty, or has only comments');
  const word = lines.keyword(0);
  if (word.startsWith('{')) return 'json';
  if (word === 'VER') return 'cbf';
  if (['NAME', 'ROWS', 'OBJSENSE', 'OBJNAME'].includes(word) && formatOfName(source.name) !== 'cbf')
    return 'mps';
  if (/^(\\|(MIN|MAX)(IMI[SZ]E|IMUM)?($|:))/.test(word)) return 'lp';
  const format = formatOfName(source.name);
  if (format !== undefined) return format;
  if (word.startsWith('"') || (/^\d+(=|$)/.test(word) && lines.count < 4)) return 'sdpa';
  throw lines.fault(
    `the file is not LP, MPS, CBF, SDPA or JSON: it starts with ${lines.quote()}`,
    'FILE_UNSUPPORTED',
  );
}
