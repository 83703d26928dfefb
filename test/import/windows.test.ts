// The import's reasoning about places, with the path rules of Windows in the place of this system's.
import { expect, it, vi } from 'vitest';
import { Account } from '../../src/import/account.js';
import { isOwnFile, wishOfFile } from '../../src/import/places.js';

vi.mock('node:path', async (original) => ({ default: (await original<typeof import('node:path')>()).win32 }));

function accountOf(files: Record<string, string>): Account {
  const account = new Account();
  for (const [file, seriesUid] of Object.entries(files))
    account.take(file, { studyUid: '1', seriesUid, ipp: '7', description: '', sharedUid: null }, {});
  return account;
}

it("reads a folder's group, side and IPP, in a zip too", () => {
  const wish = { group: 'N', side: 'right', folderIpp: '918819' };
  expect(wishOfFile('D:\\in\\N-update-20240312\\918819_R\\IM1', 'D:\\in')).toEqual(wish);
  expect(wishOfFile('\\\\nas\\in\\N-update-20240312.zip/918819_R/IM1', '\\\\nas\\in')).toEqual(wish);
  expect(wishOfFile('D:\\scan_L\\a\\IM1', 'D:\\scan_L')).toEqual({ side: 'left' });
  expect(wishOfFile('D:\\scan_L\\a\\IM1', 'D:\\scan_L\\a')).toEqual({});
});

it.each([
  ['C:\\state\\spool\\a', true],
  ['C:\\state\\uploads\\batch\\a', false],
  ['z:\\Tree\\P\\0\\0\\P1-7\\a', true],
  ['Z:\\tree\\P\\pending\\a', false],
  ['D:\\tree\\P\\0\\a', false],
])("knows whether %s is the database's own", (file, isOwn) => {
  expect(isOwnFile(file, { state: 'C:\\state', tree: 'Z:\\tree', uploads: 'C:\\state\\uploads' })).toBe(isOwn);
});

it('blames a lost file on the series of its own folder or zip', () => {
  const account = accountOf({ 'D:\\a\\IM1': '1.1', 'D:\\b\\IM1': '1.2', 'D:\\c.zip/x/IM1': '1.3' });
  account.refuse('D:\\a\\IM2', '', 'unread');
  account.refuse('D:\\c.zip', '', 'container');
  expect(Object.fromEntries(account.close())).toEqual({ '1.1': 1, '1.3': 1 });
});

it('finds the files that a DICOMDIR lists', () => {
  const { listings } = accountOf({ 'D:\\cd\\DATA\\IM1': '1.1' });
  listings.add('D:\\cd\\DICOMDIR', [{ seriesUid: '9', objects: [{ sopUid: '2', file: 'DATA/IM1' }] }]);
  expect([...listings.counts()]).toEqual([['1.1', 1]]);
});
