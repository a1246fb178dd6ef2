import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** What a table shows where there is no figure. */
export const NONE = '–';

export function docsPath(name: string): string {
  return join(__dirname, '..', '..', 'docs', name);
}

/** Replaces the text between `<!-- name -->` and `<!-- /name -->` in a file. */
export function fillSection(path: string, name: string, text: string): void {
  const page = readFileSync(path, 'utf8');
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`${path} has no section between ${open} and ${close}`);
  writeFileSync(path, `${page.slice(0, start + open.length)}\n\n${text}\n\n${page.slice(end)}`);
}

/** A table whose columns line up in a terminal too. */
export function table(header: string[], rows: (string | number)[][]): string {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, k) => Math.max(3, ...cells.map((row) => row[k].length)));
  const line = (row: string[]): string => `| ${row.map((cell, k) => cell.padEnd(widths[k])).join(' | ')} |`;
  return [line(header), line(widths.map((width) => '-'.repeat(width))), ...cells.slice(1).map(line)].join(
    '\n',
  );
}

export function code(text: string): string {
  return `\`${text}\``;
}

export function duration(seconds: number): string {
  if (!Number.isFinite(seconds)) return NONE;
  if (seconds < 1e-3) return `${digits(seconds * 1e6)} µs`;
  return seconds < 1 ? `${digits(seconds * 1e3)} ms` : `${digits(seconds)} s`;
}

export function megabytes(bytes: number): string {
  return Number.isFinite(bytes) ? `${digits(bytes / 1e6)} MB` : NONE;
}

export function ratio(value: number): string {
  if (!Number.isFinite(value) || value <= 0) return NONE;
  return value >= 0.1 && value < 10 ? value.toFixed(2) : digits(value, value < 0.1 ? 2 : 3);
}

export function percent(share: number): string {
  return Number.isFinite(share) ? `${Math.round(100 * share)}%` : NONE;
}

export function integer(value: number): string {
  return value.toLocaleString('en');
}

function digits(value: number, count = 3): string {
  return String(Number(value.toPrecision(count)));
}
