import path from 'node:path';
import { expect, it } from 'vitest';
import { Db } from '../../src/store/index/database.js';
import { scratch } from '../support/scratch.js';

const FIRST = 'CREATE TABLE t (a); INSERT INTO t VALUES (1)';
const SECOND = 'ALTER TABLE t ADD b DEFAULT 2';

function indexWith(...migrations: string[]) {
  const file = path.join(scratch(), 'index.sqlite');
  new Db(file, migrations).close();
  return file;
}

it('upgrades an index by the steps that it lacks, in WAL mode', () => {
  const db = new Db(indexWith(FIRST), [FIRST, SECOND, 'UPDATE t SET b = b + 1']);
  expect(db.all('SELECT * FROM t')).toEqual([{ a: 1, b: 3 }]);
  expect(db.column('PRAGMA user_version')).toEqual([3]);
  expect(db.column('PRAGMA journal_mode')).toEqual(['wal']);
  db.close();
});

it('leaves an index as it was when an upgrade fails half way', () => {
  const file = indexWith(FIRST);
  expect(() => new Db(file, [FIRST, SECOND, 'DROP TABLE absent'])).toThrow(/absent/);
  const db = new Db(file, [FIRST]);
  expect(db.all('SELECT * FROM t')).toEqual([{ a: 1 }]);
  db.close();
});

it('refuses an index from a later version', () => {
  expect(() => new Db(indexWith(FIRST, SECOND), [FIRST])).toThrow(/format 2.*Upgrade shoulderdb/);
});
