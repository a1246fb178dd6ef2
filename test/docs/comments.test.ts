import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { root } from '../project/tree.js';

// The built declarations are what an editor shows to a user.
const entry = join(root, 'dist', 'index.d.ts');
const program = ts.createProgram([entry], { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));

const isPublic = (member) =>
  !(member.name && ts.isPrivateIdentifier(member.name)) &&
  !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private);

test.each(exported.map((symbol) => [symbol.name, symbol]))('%s has a doc comment', (_, symbol) => {
  // An overloaded function has a declaration for each form.
  const { declarations } = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const methods = declarations
    .filter(ts.isClassDeclaration)
    .flatMap(({ members }) => members.filter((member) => ts.isMethodDeclaration(member) && isPublic(member)));
  const bare = [...declarations, ...methods].filter((node) => ts.getJSDocCommentsAndTags(node).length === 0);
  expect(bare.map((node) => node.getText().split('\n')[0])).toEqual([]);
});
