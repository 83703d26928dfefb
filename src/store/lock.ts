import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { errorCode } from './errors.js';

const RETRY_MS = 40;

export interface Lock {
  release(): void;
}

/** Runs `sql` on a lock file. Null if someone else holds it. */
function attempt(file: string, sql: string): Database.Database | null {
  const db = new Database(file, { timeout: 0 });
  try {
    return db.exec(sql);
  } catch (error) {
    db.close();
    if (errorCode(error) === 'SQLITE_BUSY') return null;
    throw error;
  }
}

/** Locks are SQLite's file locks, which the system frees however their process ends. */
export function tryLock(file: string): Lock | null {
  const db = attempt(file, 'PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
  return db && { release: () => db.close() };
}

export function isLocked(file: string): boolean {
  if (!existsSync(file)) return false;
  const db = attempt(file, 'SELECT count(*) FROM sqlite_master');
  db?.close();
  return db === null;
}

/** Null if the lock is still taken after `patienceMs`. */
export async function waitForLock(file: string, patienceMs: number): Promise<Lock | null> {
  const deadline = Date.now() + patienceMs;
  for (;;) {
    const lock = tryLock(file);
    if (lock || Date.now() >= deadline) return lock;
    await sleep(RETRY_MS);
  }
}
