/** However a file is damaged, reading it gives a sound problem or a ConeprogError that names the place. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ConeprogError, formatProblem, parseProblem } from 'coneprog';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packProblem } from '../../src/problem/pack.js';
import { CBF, CONIC_CBF, edit, JSON_TEXT, LP, MPS, QPS, SDPA } from './samples.js';

const RUNS = { seed: 1, numRuns: Number(process.env.CONEPROG_MUTATIONS ?? 1000) };

const WORDS = [
  ...[
    '0',
    '1',
    '2',
    '-1',
    '-0',
    '0.5',
    '1e20',
    '-1e30',
    '1.7e308',
    '-1.7e308',
    '1e999',
    '4294967296',
    'Inf',
    'NaN',
  ],
  ...['', '\0', '\xff', '*', '#', '$', 'null', 'true', '[]', '{}', '[[]]', '[null]', '{"0":1}', '"length"'],
  ...['Q', 'QR', 'INT', 'CHANGE', 'N', 'E', 'BV', 'FX', "'MARKER'", 'RANGES', 'QMATRIX', 'OBJNAME', 'ENDATA'],
  ...[
    'SC',
    'EXP',
    'RQUAD',
    '[',
    ']',
    '^',
    '/',
    '<=',
    '=',
    '-',
    '\\',
    'x',
    'st',
    'bin',
    'end',
    'free',
    '5e-324',
  ],
];

/** Ways to cut a text, which is Latin-1 so that a character is a byte. */
const CUTS = {
  bytes: (text) => text.split(''),
  words: (text) => text.match(/"[^"\n]*"|[^\s",:[\]{}]+|\s+|./g) ?? [],
  lines: (text) => text.split(/^/m),
};

const CHANGES = {
  remove: (pieces, at) => pieces.toSpliced(at, 1),
  repeat: (pieces, at, other) => pieces.toSpliced(at, 0, pieces[other]),
  overwrite: (pieces, at, other) => pieces.with(at, pieces[other]),
  swap: (pieces, at, other) => pieces.with(at, pieces[other]).with(other, pieces[at]),
  end: (pieces, at) => pieces.slice(0, at),
  word: (pieces, at, _, word) => pieces.with(at, word),
};

const position = fc.noBias(fc.nat());
const mutations = fc.array(
  fc.record({
    cut: fc.constantFrom(...Object.keys(CUTS)),
    change: fc.noBias(fc.constantFrom(...Object.keys(CHANGES), 'word', 'word')),
    at: position,
    other: position,
    word: fc.noBias(fc.constantFrom(...WORDS)),
  }),
  { minLength: 1, maxLength: 3 },
);

function mutate(text, { cut, change, at, other, word }) {
  const pieces = CUTS[cut](text);
  if (pieces.length === 0) return word;
  return CHANGES[change](pieces, at % pieces.length, other % pieces.length, word).join('');
}

/** 'refused', or 'read' for a problem that passes the API's checks and can be written and read again. */
async function outcome(text, relax) {
  const problem = await parseProblem(Buffer.from(text, 'latin1'), { relax, integers: !relax }).catch(
    (error) => error,
  );
  if (problem instanceof ConeprogError && problem.message.startsWith('the text')) return 'refused';
  if (problem instanceof Error) throw problem;
  const again = await parseProblem(formatProblem(problem, 'json'), { integers: !relax });
  expect(packProblem(again)).toEqual(packProblem(problem));
  return 'read';
}

const released = (name) => readFileSync(join(__dirname, 'released', name), 'latin1');

test.each([
  ['plain.cbf', CBF],
  ['written.cbf', released('comments-1.cbf')],
  ['free.mps', MPS],
  ['fixed.mps', MPS.replaceAll('X1 ', 'X 1')],
  ['triangle.qps', QPS],
  ['whole.qps', edit(QPS, 'QUADOBJ', 'QMATRIX\n Y X -1')],
  ['plain.json', JSON_TEXT],
  [
    'matlab.json',
    '{"f":1,"Aineq":[3,4],"bineq":[5,null],"lb":null,"socConstraints":{"A":5,"b":6,"d":7,"gamma":0}}',
  ],
  ['conic.cbf', CONIC_CBF],
  ['conic-written.cbf', released('comments-2.cbf')],
  ['conic.json', released('version-2.json')],
  ['plain.dat-s', SDPA],
  ['plain.lp', LP],
  [
    'spaced.lp',
    `\\ SCIP STATISTICS\n${edit(LP, 'End', 'Generals\n w\nBinaries\n y\nSemi-continuous\n z\nEnd')}`,
  ],
  [
    'cones.mps',
    edit(
      MPS,
      'ENDATA',
      'QCMATRIX LIMIT\n X1 X1 1\nQSECTION DEMAND\n X2 X2 -1\nCSECTION K 0.3 PPOW\n X1\n X2\n X3\n X4\nENDATA',
    ),
  ],
  ['packed.mps', gzipSync(MPS).toString('latin1')],
])('mutations of %s', async (_, text) => {
  const seen = new Set();
  const property = fc.asyncProperty(mutations, fc.boolean(), async (steps, relax) => {
    seen.add(await outcome(steps.reduce(mutate, text), relax));
  });
  await fc.assert(property, RUNS);
  expect(seen).toEqual(new Set(['read', 'refused']));
});

test('any value in any place of a JSON problem', async () => {
  const paths = (value) =>
    typeof value === 'object' && value !== null
      ? Object.keys(value).flatMap((key) => [[key], ...paths(value[key]).map((rest) => [key, ...rest])])
      : [];
  const keys = [
    '0',
    '1',
    'length',
    'size',
    'indices',
    'values',
    'rows',
    'cols',
    'data',
    'mathjs',
    'ptr',
    'A',
    'G',
  ];
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom<unknown>(null, 0, 1, 2, -1, 0.5, 1e15, true, '', 'DenseMatrix', 'SparseMatrix'),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom(...keys), tie('value'), { maxKeys: 4 }),
      fc.record({ mathjs: fc.constant('DenseMatrix'), data: tie('value') }),
    ),
  }));
  const seen = new Set();
  const places = fc.noBias(fc.constantFrom(...paths(JSON.parse(JSON_TEXT))));
  const property = fc.asyncProperty(places, value, async (path, replacement) => {
    const problem = JSON.parse(JSON_TEXT);
    path.slice(0, -1).reduce((object, key) => object[key], problem)[path.at(-1)] = replacement;
    seen.add(await outcome(JSON.stringify(problem), false));
  });
  await fc.assert(property, RUNS);
  expect(seen).toEqual(new Set(['read', 'refused']));
});
