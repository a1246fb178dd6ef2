import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { read, root } from '../project/tree.js';

const FENCED = /^( *)```(.*)\n([\s\S]*?)^\1```$/gm;

export const pages = [
  'README.md',
  'CHANGELOG.md',
  ...readdirSync(join(root, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

const text = (page) => read(page).replaceAll('\r\n', '\n');

/** A page without its code blocks. */
export const prose = (page) => text(page).replace(FENCED, '');

/** A page's code blocks. docs/contributing.md explains the words that may follow the language. */
export function codeBlocks(page) {
  return [...text(page).matchAll(FENCED)].map(({ 2: info, 3: code, index, input }) => {
    const [language, ...words] = info.split(' ');
    const file = words.find((word) => word.startsWith('file='))?.slice('file='.length);
    return { language, words, file, code, line: input.slice(0, index).split('\n').length };
  });
}
