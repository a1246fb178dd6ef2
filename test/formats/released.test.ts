import { join } from 'node:path';
import { readProblem } from 'coneprog';
import { expect, test } from 'vitest';
import { meaning } from './support.js';

const open = (name, options?) => readProblem(join(__dirname, 'released', name), options);

const OPTIONS = { maxIterations: 50, MaxTime: Infinity, linearSolver: 'schur' };
const MEANING = {
  sense: 'max',
  f: [0.1, 0, -1 / 3],
  H: null,
  offset: 5e-324,
  atMost: [
    [1, 2, 0, 4],
    [0, 1, 1, Infinity],
  ],
  equal: [[1, 0, 1, 1]],
  cones: [
    {
      plain: [
        [0, 0, 1, -2],
        [1, 0, 0, 0.5],
      ],
    },
    {
      rotated: [
        [1, 0, 0, -1],
        [0, 1, 0, -3],
        [0, 0, 2, 0],
      ],
    },
    { plain: [[1, 0, 0, -7]] },
    {
      rotated: [
        [0, 2, 0, -8],
        [0, 0, 3, -9],
      ],
    },
  ],
  lb: [0, -Infinity, -1.5],
  ub: [Infinity, 0, 1e19],
  names: ['x', 'two words', 'größe "3"'],
};

test('CBF with the first set of comments opens', async () => {
  const problem = await open('comments-1.cbf');
  expect(meaning(problem)).toEqual(MEANING);
  expect(problem.options).toEqual(OPTIONS);
});

test('JSON of format version 1 opens', async () => {
  const problem = await open('version-1.json');
  const H = [
    [-2, 1, 0],
    [1, -2, 0],
    [0, 0, 0],
  ];
  expect(meaning(problem)).toEqual({ ...MEANING, H });
  expect(problem.options).toEqual(OPTIONS);
});

test.each(['comments-2.cbf', 'version-2.json'])(
  '%s opens, with its cones, integers and names',
  async (name) => {
    const problem = await open(name, { integers: true });
    expect(meaning(problem)).toMatchObject({
      atMost: [[1, 2, 4]],
      equal: [[1, -1, 0]],
      conics: [
        {
          kind: 'semidefinite',
          order: 2,
          rows: [
            [1, 0, 0],
            [0, 0, -1],
            [0, 1, 0],
          ],
        },
        {
          kind: 'power',
          alphas: [0.1],
          rows: [
            [1, 0, 0],
            [0, 1, 0],
            [0, 0, -0.5],
          ],
        },
        {
          kind: 'exponential',
          rows: [
            [1, 0, 2],
            [0, 0, -1],
            [0, 3, 0],
          ],
        },
      ],
      integers: [1],
    });
    expect(problem).toMatchObject({
      x0: [1, 1],
      inequalityNames: ['limit'],
      equalityNames: ['two words'],
      socNames: ['disc'],
      coneNames: ['matrix', '', 'growth'],
      options: { polish: false, maxNodes: 9 },
    });
  },
);
