import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { PAGE, refreshed } from '../../scripts/conformance.js';

it('docs/conformance.md has the tables that the program gives', async () => {
  const page = readFileSync(PAGE, 'utf8');
  const withoutTables = page.replace(/^\|.*\n/gm, '');
  expect(page, 'Run `npx tsx scripts/conformance.ts`').toBe(await refreshed(withoutTables));
});
