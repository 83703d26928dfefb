import type { Db } from './database.js';

/** An image that was refused or cut off. */
export interface Loss {
  sopUid: string;
  /** The series that its first bytes name. Empty if they name none. */
  seriesUids: string[];
  sender: string;
  at: number;
}

/** How near in time a series must have come to be suspected of a loss that names no series. */
const NEAR_MS = 10_000;
const KEEP_MS = 30 * 86_400_000;
const MAX_UNWRITTEN = 10_000;

const BESIDE = `SELECT 1 FROM deliveries d JOIN transfers t ON t.id = d.transferId
  WHERE d.images = 1 AND t.origin ->> 'sender' = losses.sender AND abs(d.lastAt - losses.at) <= ${NEAR_MS}`;

/** Images that are owed. The last of a series leaves no gap, so nothing else would show that it is missing. */
export class Losses {
  private readonly unwritten: Loss[] = [];

  constructor(private readonly db: Db) {}

  /** Never throws: the disk that had no room for the image may have none for the index. */
  note(loss: Loss): void {
    if (this.unwritten.length < MAX_UNWRITTEN) this.unwritten.push(loss);
    try {
      this.write();
    } catch {
      // Tried again before any series is judged.
    }
  }

  /** How many images a series is still owed. Call it before the images that have just come are deleted. */
  owedTo({ studyUid, seriesUid }: { studyUid: string; seriesUid: string }): number {
    this.write();
    if (!this.db.get('SELECT 1 FROM losses')) return 0;
    this.db.run('DELETE FROM losses WHERE sopUid IN (SELECT objectUid FROM instances)');
    this.db.run(
      `DELETE FROM losses WHERE at < ? AND seriesUid NOT IN (SELECT seriesUid FROM instances)
       AND (seriesUid != '' OR NOT EXISTS (${BESIDE}))`,
      Date.now() - KEEP_MS,
    );
    return this.db.count(
      `SELECT count(DISTINCT sopUid) FROM losses WHERE seriesUid = @seriesUid
       OR (seriesUid = '' AND EXISTS (${BESIDE} AND d.studyUid = @studyUid AND d.seriesUid = @seriesUid))`,
      { studyUid, seriesUid },
    );
  }

  series(): string[] {
    return this.db.column("SELECT DISTINCT seriesUid FROM losses WHERE seriesUid != ''");
  }

  forgetSeries(seriesUids: string[]): void {
    const owed = 'SELECT sopUid FROM losses WHERE seriesUid IN (SELECT value FROM json_each(?))';
    // An image may be noted under several series. Those that wait are still owed it.
    const isIdle = 'seriesUid NOT IN (SELECT seriesUid FROM instances WHERE NOT spent)';
    this.db.run(`DELETE FROM losses WHERE sopUid IN (${owed}) AND ${isIdle}`, JSON.stringify(seriesUids));
  }

  /** A loss that names no series may be anyone's, and is of no use once no series can be suspected of it. */
  forgetUnplaced(): void {
    this.db.run(`DELETE FROM losses WHERE seriesUid = '' AND at < ? AND NOT EXISTS (${BESIDE})`, Date.now() - NEAR_MS);
  }

  private write(): void {
    if (this.unwritten.length === 0) return;
    this.db.transaction(() => {
      for (const { sopUid, seriesUids, sender, at } of this.unwritten) {
        for (const seriesUid of seriesUids.length > 0 ? seriesUids : ['']) {
          this.db.run('INSERT OR REPLACE INTO losses VALUES (?, ?, ?, ?)', seriesUid, sopUid, sender, at);
        }
      }
    });
    this.unwritten.length = 0;
  }
}
