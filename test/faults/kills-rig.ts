import { existsSync } from 'node:fs';
import path from 'node:path';
import Database from 'better-sqlite3';
import type { Site } from '../support/site.js';

/** Blocks, since a timer is coarser than the steps that a kill should fall between. */
export const pause = (ms: number) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

export function spinUntil(isDone: () => boolean, awaited: string) {
  const deadline = Date.now() + 60_000;
  while (!isDone()) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${awaited}`);
    pause(0.2);
  }
}

function withIndex<T>(site: Site, work: (ask: (sql: string) => any) => T) {
  const db = new Database(path.join(site.stateDir, 'index.sqlite'), { readonly: true });
  try {
    return work((sql) => db.prepare(sql).pluck().get());
  } finally {
    db.close();
  }
}

const CHANGES = "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'journal'";
const MOVES_DONE = "SELECT 1.0 * stepsDone / json_array_length(change, '$.steps') FROM journal";

export const changesBegun = (site: Site): number => withIndex(site, (ask) => ask(CHANGES));
export const isJournalled = (site: Site) => withIndex(site, (ask) => ask(MOVES_DONE) !== undefined);
export const isStaged = (site: Site) => existsSync(path.join(site.dataDir, '.staging'));

/** Returns once the change after `before` is being staged or, given a share, has made that share of its steps. */
export function awaitChange(site: Site, before: number, share: number | null) {
  withIndex(site, (ask) => {
    const hasReached = () =>
      ask(CHANGES) > before ? (ask(MOVES_DONE) ?? 1) >= (share ?? 0) : share === null && isStaged(site);
    spinUntil(hasReached, 'a change to the tree');
  });
}
