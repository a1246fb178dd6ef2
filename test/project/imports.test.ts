import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { expect, it } from 'vitest';

const SOURCE = new URL('../../src/', import.meta.url);

const files = readdirSync(SOURCE, { recursive: true })
  .map((name) => name.replaceAll(sep, '/'))
  .filter((name) => name.endsWith('.ts'));

/** The files whose code a file loads, or also those whose types it names. */
function imports(file, { withTypes }) {
  const found = readFileSync(new URL(file, SOURCE), 'utf8').matchAll(
    /^(?:import|export) (type )?[^;]*?from '(\.[^']*)\.js';/gm,
  );
  return [...found]
    .filter(([, isType]) => withTypes || !isType)
    .map(([, , path]) => `${posix.join(posix.dirname(file), path)}.ts`);
}

/** The nodes that are left when those that lead nowhere are taken away again and again. */
function inCircles(edges) {
  const starts = new Set(edges.map(([from]) => from));
  const left = edges.filter(([, to]) => starts.has(to));
  return left.length === edges.length ? left : inCircles(left);
}

const edges = (options) => files.flatMap((file) => imports(file, options).map((other) => [file, other]));

it('loads no files in a circle', () => {
  expect(edges({ withTypes: false }).length).toBeGreaterThan(files.length);
  expect(inCircles(edges({ withTypes: false }))).toEqual([]);
});

it('imports one way between folders', () => {
  const folders = edges({ withTypes: true }).map((edge) => edge.map((file) => file.split('/')[0]));
  expect(inCircles(folders.filter(([from, to]) => from !== to))).toEqual([]);
});

it('would see a circle', () => {
  const circle = [
    ['a', 'b'],
    ['b', 'a'],
  ];
  expect(inCircles([...circle, ['b', 'c']])).toEqual(circle);
});
