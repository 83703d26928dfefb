import { mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { faultOfPath, foldersUpFrom, isWithin, liesIn, partsBelow, resolveFrom } from '../../src/common/paths.js';
import { scratch } from '../support/scratch.js';

const { posix, win32 } = path;

it.each([
  ['C:\\lab\\data\\P', 'C:\\lab\\data', true],
  ['c:/LAB/data', 'C:\\lab\\data\\', true],
  ['C:\\lab', 'C:\\', true],
  ['D:\\lab\\data\\P', 'C:\\lab\\data', false],
  ['C:\\lab\\data2', 'C:\\lab\\data', false],
  ['C:\\lab\\data\\..\\out', 'C:\\lab\\data', false],
  ['\\\\nas\\lab\\P', '\\\\nas\\lab', true],
  ['\\\\nas\\other\\P', '\\\\nas\\lab', false],
])('on Windows, %s within %s is %s', (inner, outer, expected) => {
  expect(isWithin(inner, outer, win32)).toBe(expected);
});

it.each([
  ['/lab/data/..P', '/lab/data', true],
  ['/lab', '/', true],
  ['/LAB/data', '/lab/data', false],
  ['/lab/data\\P', '/lab/data', false],
  ['/lab', '/lab/data', false],
])('elsewhere, %s within %s is %s', (inner, outer, expected) => {
  expect(isWithin(inner, outer, posix)).toBe(expected);
});

it('takes Windows paths apart', () => {
  expect(partsBelow('C:\\lab\\P\\0/a.dcm', 'c:\\LAB', win32)).toEqual(['P', '0', 'a.dcm']);
  expect(foldersUpFrom('Z:\\a\\b', win32)).toEqual(['Z:\\a\\b', 'Z:\\a', 'Z:\\']);
  expect(resolveFrom('C:\\site', '~\\tree', win32, 'C:\\Users\\me')).toBe('C:\\Users\\me\\tree');
  expect(resolveFrom('/site', '~tree', posix, '/home/me')).toBe('/site/~tree');
});

it('follows links as far as a path exists', () => {
  const root = scratch();
  mkdirSync(path.join(root, 'tree'));
  symlinkSync(path.join(root, 'tree'), path.join(root, 'link'));
  expect(liesIn(path.join(root, 'link/not/yet'), path.join(root, 'tree'))).toBe(true);
  expect(liesIn(path.join(root, 'not/yet'), path.join(root, 'tree'))).toBe(false);
});

it('takes drives and shares on Windows only', () => {
  for (const given of ['Z:\\lab', 'Z:/lab', '\\\\nas\\lab', '//nas/lab', 'lab\\tree']) {
    expect(faultOfPath(given, win32), given).toBeNull();
    expect(faultOfPath(given, posix), given).not.toBeNull();
  }
  expect(faultOfPath('D:\new\tree', win32)).toContain('single quotes');
  expect(faultOfPath('smb://nas/lab', win32)).toContain('\\\\server\\share');
  for (const given of ['/mnt/lab', '../données 2024', 'backup-12:30/a', '/run/gvfs/smb-share:server=nas,share=lab'])
    expect(faultOfPath(given, posix), given).toBeNull();
});
