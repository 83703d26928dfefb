import type { Db } from './database.js';

export interface Totals {
  series: number;
  slices: number;
  /** Since the index was made. An enhanced object counts once, and again for each of its frames. */
  spooledEver: number;
  /** When the series that has been held longest was held, or null. */
  heldSince: number | null;
}

export function totalsOf(db: Db): Totals {
  return db.get<Totals>(
    `SELECT count(*) AS series, total(slices) AS slices,
       (SELECT total(seq) FROM sqlite_sequence WHERE name = 'instances') AS spooledEver,
       (SELECT min(since) FROM stacks WHERE state = 'held') AS heldSince
     FROM series`,
  )!;
}
