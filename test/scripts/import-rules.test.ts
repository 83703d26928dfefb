import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, it } from 'vitest';
import { scratch } from '../support/scratch.js';
import imports from '../../scripts/import-rules.js';

const MAP = { mayImport: { a: ['b/door'], b: [], common: [] }, libraryOwners: { sqlite: 'b' } };

async function objections(files: Record<string, string>) {
  const cwd = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.join(cwd, 'src', path.dirname(name)), { recursive: true });
    writeFileSync(path.join(cwd, 'src', name), text);
  }
  const rules = { 'imports/no-circles': 'error', 'imports/rooms': ['error', MAP] };
  const overrideConfig: any = {
    files: ['**/*.ts'],
    languageOptions: { parser: tseslint.parser },
    plugins: { imports },
    rules,
  };
  const results = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles('src');
  return results.flatMap(({ messages }) => messages.map(({ message }) => message));
}

it.each([
  "import { x } from './one.js';",
  "import type { X } from './one.js';",
  "export * from './one.js';",
  "export * as one from './one.js';",
  "await import('./one.js');",
])('finds a circle that is closed by %s', async (line) => {
  expect(await objections({ 'a/one.ts': "import './two.js';", 'a/two.ts': line })).toContain(
    'This import closes a circle: src/a/two.ts > src/a/one.ts > src/a/two.ts.',
  );
});

it('opens a room only as far as the map says', async () => {
  const lines = ['../b/door.js', '../b/doorway.js', '../common/lists.js', 'sqlite'].map(
    (name) => `await import('${name}');`,
  );
  const others = { 'b/door.ts': "import 'sqlite';", 'b/doorway.ts': '', 'common/lists.ts': '' };
  expect(await objections({ 'a/one.ts': lines.join('\n'), ...others, 'c/new.ts': "import '../a/one.js';" })).toEqual([
    'src/a may not import src/b/doorway.ts. See docs/architecture.md.',
    'Only src/b may use sqlite.',
    'src/c is not on the map. Add it to eslint.config.js and docs/architecture.md.',
  ]);
});
