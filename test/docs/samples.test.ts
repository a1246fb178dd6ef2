import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { read, root, scratchFolder } from '../project/tree.js';
import { codeBlocks, pages } from './pages.js';

const run = promisify(execFile);
const compilerOptions = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [join(root, 'node_modules', '@types')],
  skipLibCheck: true,
};

// A project with the package, its command, and the matrix libraries that the docs mention.
const project = scratchFolder();
const bin = join(project, 'node_modules', '.bin');
mkdirSync(bin, { recursive: true });
symlinkSync(root, join(project, 'node_modules', 'coneprog'), 'junction');
for (const name of ['mathjs', 'ml-matrix']) {
  symlinkSync(join(root, 'node_modules', name), join(project, 'node_modules', name), 'junction');
}
const command = join(root, JSON.parse(read('package.json')).bin.coneprog);
writeFileSync(join(bin, 'coneprog'), `#!/bin/sh\nexec "${process.execPath}" "${command}" "$@"\n`, {
  mode: 0o755,
});

/** The page's blocks, less the fragments, with each continuation joined to the program before it. */
function samples(page) {
  const found = [];
  for (const block of codeBlocks(page).filter(({ words }) => !words.includes('fragment'))) {
    if (block.words.includes('continued')) found.findLast(isProgram).code += block.code;
    else found.push(block);
  }
  return found;
}

const isProgram = ({ language }) => ['js', 'ts', 'javascript', 'typescript'].includes(language);
const isTyped = ({ language }) => ['ts', 'typescript'].includes(language);

async function runProgram(sample, cwd) {
  const stem = join(cwd, `line-${sample.line}`);
  const isCommonJs = /\brequire\(/.test(sample.code) && !/^import /m.test(sample.code);
  const script = `${stem}.${isCommonJs ? 'cjs' : 'mjs'}`;
  const options = { fileName: 'sample.mts', compilerOptions };
  writeFileSync(script, isTyped(sample) ? ts.transpileModule(sample.code, options).outputText : sample.code);
  return (await run(process.execPath, [script], { cwd })).stdout;
}

async function runShell({ code }, cwd) {
  const env = { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
  const script = code.replaceAll('npx coneprog', 'coneprog');
  await run('bash', ['-e', '-o', 'pipefail', '-c', script], { cwd, env });
}

for (const page of pages) {
  const blocks = samples(page).filter(
    (block) => isProgram(block) || block.file || block.words.includes('run'),
  );
  if (blocks.length === 0) continue;

  describe(page, () => {
    const cwd = join(project, basename(page, '.md'));
    mkdirSync(cwd);
    for (const { file, code } of blocks) if (file) writeFileSync(join(cwd, file), code);

    for (const sample of blocks) {
      if (isProgram(sample)) {
        test(`the program at line ${sample.line} runs and prints what it says`, async () => {
          let printed = await runProgram(sample, cwd);
          for (const [, promised] of sample.code.matchAll(/\/\/ => (.*)/g)) {
            expect(printed).toContain(promised);
            printed = printed.slice(printed.indexOf(promised) + promised.length);
          }
        });
      } else if (sample.words.includes('run')) {
        test.skipIf(process.platform === 'win32')(`the commands at line ${sample.line} succeed`, async () => {
          await expect(runShell(sample, cwd)).resolves.toBeUndefined();
        });
      }
    }
  });
}

test('the TypeScript samples pass the strict type check', () => {
  const files = pages.flatMap((page) =>
    samples(page)
      .filter(isTyped)
      .map(({ line, code }) => {
        const path = join(project, `${basename(page, '.md')}-line-${line}.mts`);
        writeFileSync(path, code);
        return path;
      }),
  );
  expect(files.length).toBeGreaterThan(0);
  const faults = ts.getPreEmitDiagnostics(ts.createProgram(files, compilerOptions));
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(compilerOptions))).toBe('');
});
