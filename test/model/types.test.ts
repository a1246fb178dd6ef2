import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { root } from '../project/tree.js';

const options = {
  strict: true,
  declaration: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
};
const entry = join(root, 'dist', 'model', 'index.d.ts');
const samples = join(root, 'test', 'model', 'typed.mts');
const program = ts.createProgram([entry, samples], { ...options, skipLibCheck: true });

test('the types refuse the plain mistakes, and accept the valid models', () => {
  const faults = ts.getPreEmitDiagnostics(program, program.getSourceFile(samples));
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(options))).toBe('');
});

test('all that is exported has a doc comment', () => {
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const bare = exported.filter(
    (symbol) => checker.getAliasedSymbol(symbol).getDocumentationComment(checker).length === 0,
  );
  expect(exported.length).toBeGreaterThan(40);
  expect(bare.map(({ name }) => name)).toEqual([]);
});
