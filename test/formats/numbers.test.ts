import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatNumber, parseNumber } from '../../src/formats/numbers.js';

const RUNS = { seed: 1, numRuns: 5000 };

// The digits on either side must not be taken in.
const parse = (text) => parseNumber(Buffer.from(`7${text}7`), 1, text.length + 1);

test('every double comes back exactly', () => {
  const doubles = fc.double({ noNaN: true });
  fc.assert(
    fc.property(doubles, (value) => Object.is(parse(formatNumber(value)), value)),
    RUNS,
  );
});

test('a decimal is rounded as the engine rounds it', () => {
  const decimals = fc.stringMatching(/^[+-]?\d{1,18}(\.\d{0,18})?([eEdD][+-]?[0-3]?\d)?$/);
  fc.assert(
    fc.property(decimals, (text) => Object.is(parse(text), Number(text.replace(/d/i, 'e')))),
    RUNS,
  );
});

test.each([
  '',
  '-',
  '.',
  '+.',
  'e5',
  '1e',
  '1e+',
  '1.2.3',
  '1,5',
  '0x10',
  '1_000',
  '--1',
  '1e5.0',
  '1.5+02',
  'NaN',
  'infinit',
])('%j is no number', (text) => expect(parse(text)).toBeNaN());

test('sixteen to twenty digits are rounded as the engine rounds them, ties included', () => {
  const near = fc
    .tuple(fc.bigInt(10n ** 15n, 10n ** 20n), fc.nat(24))
    .map(([digits, places]) => `${digits}e-${places}`);
  const ties = fc
    .bigInt(2n ** 52n, 2n ** 53n)
    .chain((k) => fc.constantFrom(`${k}.5`, `${k}.501`, `${2n * k + 1n}`));
  const property = fc.property(fc.noBias(fc.oneof(near, ties)), (text) => {
    expect(parseNumber(Buffer.from(text), 0, text.length)).toBe(Number(text));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
