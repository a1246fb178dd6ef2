/** Errors that name a file. */

import { getSystemErrorMap } from 'node:util';
import { ConeprogError, type ErrorCode } from '../errors.js';

const LONGEST_QUOTE = 40;

/** "model.mps, line 12: cause". Line 0 stands for the file as a whole. */
export function located(file: string, line: number, cause: string): string {
  return `${file}${line > 0 ? `, line ${line}` : ''}: ${cause}`;
}

export function fault(
  file: string,
  line: number,
  cause: string,
  code: ErrorCode = 'FILE_SYNTAX',
): ConeprogError {
  return new ConeprogError(code, located(file, line, cause));
}

/** A piece of a file in quotes: short, on one line, and with what cannot be seen spelt out. */
export function quoted(text: string): string {
  const shown = text
    .slice(0, LONGEST_QUOTE)
    .replace(/(?! )[\p{C}\p{Z}]/gu, (hidden) => `\\u{${hidden.codePointAt(0)?.toString(16)}}`);
  return `'${shown}${text.length > LONGEST_QUOTE ? '…' : ''}'`;
}

/** A failure of the operating system, in its own words. */
export function accessFault(action: 'read' | 'write', file: string, error: unknown): ConeprogError {
  if (error instanceof ConeprogError) return error;
  const { errno, message } = error as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
  return new ConeprogError('FILE_ACCESS', `cannot ${action} ${file}: ${cause}`, { cause: error });
}
