import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []))];

it.each(PAGES)('%s links only to files that exist', (page) => {
  const links = readFileSync(page, 'utf8').match(/(?<=\]\()(?!https?:)[^)#]+/g) ?? [];
  expect(links.filter((link) => !existsSync(path.join(path.dirname(page), link)))).toEqual([]);
});

it('names only source files that exist in the architecture', () => {
  const files = readFileSync('docs/architecture.md', 'utf8').match(/(?<=`)[\w-]+\/[\w/-]+\.ts(?=`)/g)!;
  expect(files.filter((file) => !existsSync(file) && !existsSync(path.join('src', file)))).toEqual([]);
});
