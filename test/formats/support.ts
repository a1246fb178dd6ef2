import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ConeprogError, coneprog, parseProblem, readProblem } from 'coneprog';
import { afterAll, expect } from 'vitest';
import { packProblem } from '../../src/problem/pack.js';

/** A folder of the test file's own. */
export const folder = mkdtempSync(join(tmpdir(), 'coneprog-files-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

export function save(name, content) {
  const path = join(folder, name);
  // Overwriting makes some file systems wait for the disk.
  rmSync(path, { force: true });
  writeFileSync(path, content);
  return path;
}

export const read = (name, content, options?) => readProblem(save(name, content), options);

/** A text's problem with its integers, and its warnings without the text's name. */
export async function parse(text) {
  const warnings: string[] = [];
  const onWarning = ({ message }) => warnings.push(message.replace(/^the text(, |: )/, ''));
  return { problem: await parseProblem(text, { integers: true, onWarning }), warnings };
}

/** A text's optimal objective, or else its status. */
export async function optimum(text) {
  const { integers, ...continuous } = (await parse(text)).problem;
  const { status, fval } = coneprog(integers.length > 0 ? { ...continuous, integers } : continuous);
  return status === 'optimal' ? fval : status;
}

/** The code and the message of the error that a promise must end in, without the folder's path. */
export async function refusal(promise) {
  const error = await promise.then(
    () => 'no error',
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(ConeprogError);
  return `${error.code} ${error.message.replaceAll(join(folder, '/'), '')}`;
}

// Adding 0 turns −0 into 0.
const numbers = (list) => Array.from<number, number>(list, (value) => value + 0);

function denseRows({ rows, cols, rowPtr, colIndices, values }) {
  return Array.from({ length: rows }, (_, i) => {
    const row = Array(cols).fill(0);
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) row[colIndices[k]] += values[k];
    return row;
  });
}

/** What a problem says, whatever its form. A constraint is a list of its coefficients and then its constant. */
export function meaning(problem) {
  const packed = packProblem(problem);
  const rows = denseRows(packed.rows).map((row, i) => numbers([...row, packed.rhs[i]]));
  return {
    sense: packed.maximize ? 'max' : 'min',
    f: numbers(packed.f),
    H: packed.H && denseRows(packed.H),
    offset: packed.offset + 0,
    atMost: rows.splice(0, packed.inequalities),
    equal: rows.splice(0, packed.equalities),
    cones: Array.from(packed.coneSizes, (size, k) => ({
      [packed.rotated[k] ? 'rotated' : 'plain']: rows.splice(0, size),
    })),
    ...(packed.cones.length > 0 && {
      conics: packed.cones.map(({ first, rows: count, ...cone }) => ({
        ...cone,
        ...('alphas' in cone && { alphas: numbers(cone.alphas) }),
        rows: rows.splice(0, count),
      })),
    }),
    ...(packed.integers?.length > 0 && { integers: numbers(packed.integers).sort((a, b) => a - b) }),
    lb: numbers(packed.lb),
    ub: numbers(packed.ub),
    names: packed.variableNames,
  };
}
