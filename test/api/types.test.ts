import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT } from './support.js';

const NAMES = ['release-0.1.ts', 'integers.ts'];
const pathOf = (name) => join(ROOT, 'test', 'api', 'programs', name);
const program = ts.createProgram(NAMES.map(pathOf), {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: [],
});

test.each(NAMES)('%s compiles against the built declarations', (name) => {
  const source = program.getSourceFile(pathOf(name));
  const faults = program.getSemanticDiagnostics(source).map(({ start, messageText }) => {
    const { line } = source.getLineAndCharacterOfPosition(start);
    return `${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
  expect(faults).toEqual([]);
});
