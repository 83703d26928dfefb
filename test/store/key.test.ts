import { rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { createKey } from '../../src/store/key.js';
import { openTree, rekeyTree } from '../../src/store/tree/open.js';
import { openStore, reopen } from './rig.js';

const keyFile = (stateDir: string) => path.join(stateDir, 'secret.key');

it('makes one key, for its owner alone, which rekey leaves be', async () => {
  const store = openStore();
  const { key } = await openTree(store);
  expect(await rekeyTree(store)).toBe(false);
  expect((await openTree(reopen(store))).key).toEqual(key);
  expect(statSync(keyFile(store.stateDir)).mode & 0o777).toBe(0o600);
  expect(statSync(store.stateDir).mode & 0o777).toBe(0o700);
});

it.each<[string, (stateDir: string) => unknown]>([
  ['is missing', (stateDir) => rmSync(keyFile(stateDir))],
  ['is not the one', createKey],
])('files nothing while the key %s, until rekey', async (words, lose) => {
  const store = openStore();
  const { key } = await openTree(store);
  await lose(store.stateDir);
  await expect(openTree(store)).rejects.toThrow(new RegExp(`${words}.*shoulderdb rekey`));
  expect(await rekeyTree(store)).toBe(true);
  expect((await openTree(store)).key).not.toEqual(key);
});

it('never overwrites a damaged key, and says how to go on', async () => {
  const store = openStore();
  await openTree(store);
  writeFileSync(keyFile(store.stateDir), 'shoulderdb-key-1 12ab');
  for (const use of [rekeyTree, openTree]) await expect(use(store)).rejects.toThrow(/damaged.*delete the file/);
});
