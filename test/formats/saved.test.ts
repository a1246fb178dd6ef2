/** Files as people, editors and other systems save them. */

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { readProblem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { CBF, edit, JSON_TEXT, MPS, SAMPLES } from './samples.js';
import { folder, read, refusal, save } from './support.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

const SPELLINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16LE': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE without a mark': utf16,
  'UTF-16BE without a mark': (text) => utf16(text).swap16(),
  CRLF: crlf,
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replace(/ +/g, '\t'),
  'blank lines': (text) => `\n \n${text.replaceAll('\n', '\n\n\t\n')}`,
  'trailing blanks': (text) => text.replaceAll('\n', ' \t \n'),
  'no last line end': (text) => text.trimEnd(),
  "DOS's end mark": (text) => `${crlf(text)}\x1a`,
  "Fortran's exponent": (text) => edit(edit(text, '150.0', '1.5D+02'), '-0.25', '-2.5d-01'),
  'a plus and a bare point': (text) => edit(edit(text, '150.0', '+150.'), '-0.25', '-.25'),
  'gzip without .gz': gzipSync,
  'gzip in two members': (text) => Buffer.concat([gzipSync(text.slice(0, 50)), gzipSync(text.slice(50))]),
  'gzipped UTF-16': (text) => gzipSync(utf16(`\ufeff${text}`)),
};

describe.each(Object.entries(SAMPLES))('%s', (extension, text) => {
  const name = `a.${extension}`;

  test.each(Object.entries(SPELLINGS))('reads the same with %s', async (_, respell) => {
    expect(await read(name, respell(text))).toEqual(await read(name, text));
  });

  test.each([name.toUpperCase(), `${name}.gz`, `${name}.txt`, 'a'])('reads the same as %s', async (other) => {
    expect(await read(other, text)).toEqual(await read(name, text));
    expect(await read(other, gzipSync(text))).toEqual(await read(name, text));
  });

  test('counts its lines the same under every line end', async () => {
    const wrong = edit(text, '-0.25', extension === 'lp' ? '-1.2.3' : '1.2.3');
    const expected = await refusal(read(name, wrong));
    expect(expected).toContain(`line ${text.slice(0, text.indexOf('-0.25')).split('\n').length}: '1.2.3'`);
    for (const spelling of ['CRLF', 'CR', 'UTF-16LE']) {
      expect(await refusal(read(name, SPELLINGS[spelling](wrong)))).toBe(expected);
    }
  });
});

test.each([
  ['a.mps', MPS],
  ['a.lp', SAMPLES.lp],
  ['a.json', JSON_TEXT],
])('%s is refused wherever it is cut', async (name, text) => {
  for (let length = 0; length < text.trimEnd().length; length++) {
    expect(await refusal(read(name, text.slice(0, length)))).toMatch(/^FILE_SYNTAX a\./);
  }
});

test.each(['utf8', 'latin1'] as const)('a name in %s keeps its letters', async (encoding) => {
  const { variableNames } = await read('a.mps', Buffer.from(MPS.replaceAll('X1', 'Größe'), encoding));
  expect(variableNames[0]).toBe('Größe');
});

test.each([
  ['nothing', '', 'FILE_SYNTAX a: the file is empty'],
  ['comments', '# one\n* two\n', 'FILE_SYNTAX a: the file is empty, or has only comments'],
  [
    'prose',
    'Dear all,\n',
    "FILE_UNSUPPORTED a, line 1: the file is not LP, MPS, CBF, SDPA or JSON: it starts with 'Dear all,'",
  ],
  ['half a gzip', gzipSync(CBF).subarray(0, 80), 'FILE_SYNTAX a: the gzip data are cut short'],
  ['a damaged gzip', gzipSync(CBF).fill(7, 40, 44), 'FILE_SYNTAX a: the gzip data are damaged'],
  ['half a character', utf16(CBF).subarray(0, 81), 'FILE_SYNTAX a: the UTF-16 text is cut short'],
  ['a zip archive', 'PK\x03\x04', 'FILE_UNSUPPORTED a: the file is a zip archive; unpack it first'],
  [
    'a MAT-file',
    'MATLAB 5.0 MAT-file',
    'FILE_UNSUPPORTED a: the file is a MAT-file; save the problem with jsonencode',
  ],
  ['a hidden character', edit(CBF, '150.0', '1\u00a0500'), "'1\\u{a0}500' is not a number"],
])('a file of %s is refused with the cause', async (_, content, expected) => {
  expect(await refusal(read('a', content))).toContain(expected);
});

test('a path may be a file URL', async () => {
  const path = save('with blank.cbf', CBF);
  expect(await readProblem(pathToFileURL(path))).toEqual(await readProblem(path));
});

test('a missing file and a folder are refused by name', async () => {
  expect(await refusal(readProblem(join(folder, 'none.cbf')))).toBe(
    'FILE_ACCESS cannot read none.cbf: no such file or directory',
  );
  expect(await refusal(readProblem(folder))).toContain(`FILE_ACCESS cannot read ${folder}`);
});

test('wrong arguments are refused', async () => {
  expect(await refusal(readProblem(3))).toMatch(/^INVALID_ARGUMENT path is 3/);
  expect(await refusal(read('a.cbf', CBF, true))).toMatch(/^INVALID_ARGUMENT options is true/);
  expect(await refusal(read('a.cbf', CBF, { relaxed: true }))).toMatch(/^UNKNOWN_OPTION .*'relax'/);
  expect(await refusal(read('a.cbf', CBF, { relax: 'no' }))).toMatch(/^INVALID_OPTION/);
});
