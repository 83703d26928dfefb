import type { Wish } from '../../scase/types.js';
import type { Db } from './database.js';

export interface Origin {
  /** For the audit log: `PACS@192.0.2.7`. */
  sender: string;
  /** What the route asks for. */
  wish: Wish;
  /** It answers one of our own retrievals. */
  pulled?: boolean;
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
  openedAt: number;
  lastAt: number;
  ending: Ending | null;
}

/** Which transfers brought which series, and how they ended. */
export class Transfers {
  constructor(private readonly db: Db) {}

  noteImage(transfer: TransferRow, series: SeriesKey, at: number): void {
    this.db.run(
      'INSERT OR IGNORE INTO transfers (id, owner, origin, openedAt) VALUES (?, ?, ?, ?)',
      ...[transfer.id, transfer.owner, JSON.stringify(transfer.origin), transfer.openedAt],
    );
    this.db.run(
      `INSERT INTO deliveries (transferId, studyUid, seriesUid, images, lastAt) VALUES (?, ?, ?, 1, ?)
       ON CONFLICT DO UPDATE SET images = images + 1, lastAt = max(lastAt, excluded.lastAt)`,
      ...[transfer.id, series.studyUid, series.seriesUid, at],
    );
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

  /** Studies with pending images whose transfers all ended by `quietSince`, and that no pull is working on. */
  settledStudies(quietSince: number): string[] {
    return this.db.column(
      `SELECT studyUid FROM deliveries d JOIN transfers t ON t.id = d.transferId
       GROUP BY studyUid
       HAVING count(endedAt) = count(*) AND max(endedAt) <= ?
         AND EXISTS (SELECT 1 FROM instances i WHERE i.studyUid = d.studyUid AND stackId IS NULL)
         AND NOT EXISTS (SELECT 1 FROM claims c WHERE c.studyUid = d.studyUid)
       ORDER BY max(endedAt)`,
      quietSince,
    );
  }

  private deliveries(condition: string, value: string): Delivery[] {
    return this.db
      .all<Omit<Delivery, 'origin'> & { origin: string }>(
        `SELECT d.*, origin, openedAt, ending FROM deliveries d JOIN transfers t ON t.id = d.transferId
         WHERE ${condition} ORDER BY lastAt`,
        value,
      )
      .map((row) => ({ ...row, origin: JSON.parse(row.origin) as Origin }));
  }
}
