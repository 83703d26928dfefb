import type { Wish } from '../../scase/types.js';
import type { Db } from './database.js';

export interface Origin {
  /** For the audit log: `PACS@192.0.2.7`. */
  sender: string;
  /** What the route asks for. */
  wish: Wish;
  /** It answers one of our own retrievals. */
  pulled?: boolean;
  imported?: boolean;
}

export type Ending = 'released' | 'broken';

export interface TransferRow {
  id: string;
  owner: string;
  origin: Origin;
  openedAt: number;
}

export interface SeriesKey {
  studyUid: string;
  seriesUid: string;
}

export interface Delivery extends SeriesKey {
  transferId: string;
  origin: Origin;
  images: number;
  /** Files of an import that could not be read, and may be of this series. */
  refused: number;
  /** The IDs of the transfer's first instance, and of the last that it brought of this series. They give the order of events. */
  firstId: number;
  lastId: number;
  lastAt: number;
  /** Also `released` where the sender has gone on to another study. */
  ending: Ending | null;
}

const LATEST_ID = "(SELECT seq FROM sqlite_sequence WHERE name = 'instances')";

/** Which transfers brought which series, and how they ended. */
export class Transfers {
  constructor(private readonly db: Db) {}

  /** Call it right after the image was listed. */
  noteImage(transfer: TransferRow, series: SeriesKey, at: number): void {
    this.db.run(
      `INSERT OR IGNORE INTO transfers (id, owner, origin, openedAt, firstId) VALUES (?, ?, ?, ?, ${LATEST_ID})`,
      ...[transfer.id, transfer.owner, JSON.stringify(transfer.origin), transfer.openedAt],
    );
    this.db.run(
      `INSERT INTO deliveries (transferId, studyUid, seriesUid, images, lastAt, lastId) VALUES (?, ?, ?, 1, ?, ${LATEST_ID})
       ON CONFLICT DO UPDATE SET images = images + 1, lastAt = max(lastAt, excluded.lastAt), lastId = excluded.lastId`,
      ...[transfer.id, series.studyUid, series.seriesUid, at],
    );
  }

  moveToSeries({ studyUid, seriesUid }: SeriesKey, newUid: string): void {
    this.db.run(
      `INSERT INTO deliveries (transferId, studyUid, seriesUid, images, refused, lastAt, lastId)
       SELECT transferId, studyUid, ?, images, refused, lastAt, lastId FROM deliveries WHERE studyUid = ? AND seriesUid = ?
       ON CONFLICT DO UPDATE SET images = images + excluded.images, refused = iif(refused = 0, excluded.refused, refused),
         lastAt = max(lastAt, excluded.lastAt), lastId = max(lastId, excluded.lastId)`,
      ...[newUid, studyUid, seriesUid],
    );
    this.db.run('DELETE FROM deliveries WHERE studyUid = ? AND seriesUid = ?', studyUid, seriesUid);
  }

  noteRefusals(transferId: string, seriesUid: string, count: number): void {
    this.db.run(
      'UPDATE deliveries SET refused = ? WHERE transferId = ? AND seriesUid = ?',
      count,
      transferId,
      seriesUid,
    );
  }

  end(id: string, ending: Ending, at: number): void {
    this.db.run('UPDATE transfers SET endedAt = ?, ending = ? WHERE id = ? AND ending IS NULL', at, ending, id);
    // A sender that breaks off soon after may have meant to come back to a study.
    const isPending =
      'EXISTS (SELECT 1 FROM instances i WHERE i.studyUid = deliveries.studyUid AND stackId IS NULL AND NOT spent)';
    this.db.run(`UPDATE deliveries SET leftAt = NULL WHERE transferId = ? AND ${isPending}`, id);
  }

  /** The sender has gone on from all other studies to this one. Null takes that back. */
  noteLeft(id: string, studyUid: string, at: number | null): void {
    if (at === null) this.db.run('UPDATE deliveries SET leftAt = NULL WHERE transferId = ?', id);
    else
      this.db.run(
        'UPDATE deliveries SET leftAt = ? WHERE transferId = ? AND studyUid != ? AND leftAt IS NULL',
        at,
        id,
        studyUid,
      );
  }

  /** Whatever arrives from now on has a higher `lastId`. */
  latestId(): number {
    return this.db.count(`SELECT ${LATEST_ID}`);
  }

  /** After the clock was set back, a study would wait until it had caught up. */
  forgetFuture(now: number): void {
    if (this.db.get('SELECT 1 FROM transfers WHERE endedAt > ?', now + 1000))
      this.db.run('UPDATE transfers SET endedAt = ? WHERE endedAt > ?', now, now);
  }

  /** Puts back the record of transfers that are over. An index that was lost since may have counted further than this one. */
  restore(deliveries: Delivery[]): void {
    const latest = this.latestId();
    const excess = deliveries.reduce((most, { lastId }) => Math.max(most, lastId - latest), 0);
    for (const each of deliveries)
      this.insert({ ...each, firstId: each.firstId - excess, lastId: each.lastId - excess });
  }

  private insert({ origin, ending, ...delivery }: Delivery): void {
    const row = { ...delivery, origin: JSON.stringify(origin), ending: ending ?? 'broken' };
    this.db.run(
      `INSERT OR IGNORE INTO transfers (id, owner, origin, openedAt, endedAt, ending, firstId)
       VALUES (@transferId, '', @origin, @lastAt, @lastAt, @ending, @firstId)`,
      row,
    );
    this.db.run(
      `INSERT OR IGNORE INTO deliveries (transferId, studyUid, seriesUid, images, refused, lastAt, lastId)
       VALUES (@transferId, @studyUid, @seriesUid, @images, @refused, @lastAt, @lastId)`,
      row,
    );
  }

  ofSeries({ studyUid, seriesUid }: SeriesKey): Delivery[] {
    return this.ofStudy(studyUid).filter((delivery) => delivery.seriesUid === seriesUid);
  }

  /** Of every study and series that is on record. */
  uids(): string[] {
    return this.db.column('SELECT studyUid FROM deliveries UNION SELECT seriesUid FROM deliveries');
  }

  open(): { id: string; owner: string }[] {
    return this.db.all('SELECT id, owner FROM transfers WHERE ending IS NULL');
  }

  ofTransfer(id: string): Delivery[] {
    return this.deliveries('transferId = ?', id);
  }

  /** Oldest first. */
  ofStudy(studyUid: string): Delivery[] {
    return this.deliveries('studyUid = ?', studyUid);
  }

  /** Studies with pending images whose transfers all ended, or went on to others, by `quietSince`, and that no pull is working on. */
  settledStudies(quietSince: number): string[] {
    return this.db.column(
      `SELECT studyUid FROM deliveries d JOIN transfers t ON t.id = d.transferId
       GROUP BY studyUid
       HAVING count(coalesce(leftAt, endedAt)) = count(*) AND max(coalesce(leftAt, endedAt)) <= ?
         AND EXISTS (SELECT 1 FROM instances i WHERE i.studyUid = d.studyUid AND stackId IS NULL)
         AND NOT EXISTS (SELECT 1 FROM claims c WHERE c.studyUid = d.studyUid)
       ORDER BY max(coalesce(leftAt, endedAt))`,
      quietSince,
    );
  }

  private deliveries(condition: string, value: string): Delivery[] {
    return this.db
      .all<Omit<Delivery, 'origin'> & { origin: string }>(
        `SELECT transferId, studyUid, seriesUid, images, refused, lastAt, lastId, origin, firstId,
           iif(leftAt IS NULL, ending, 'released') AS ending
         FROM deliveries d JOIN transfers t ON t.id = d.transferId
         WHERE ${condition} ORDER BY lastId`,
        value,
      )
      .map((row) => ({ ...row, origin: JSON.parse(row.origin) as Origin }));
  }
}
