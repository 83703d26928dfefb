import type { Wish } from '../../scase/types.js';
import type { Db } from './database.js';
import type { SeriesKey } from './transfers.js';

/** What is known of a spooled study beyond its images. */
export class Studies {
  constructor(private readonly db: Db) {}

  /** Keeps the study from settling while `owner` pulls it, and records what the operator asked for. */
  claim(studyUid: string, owner: string, wish: Wish): void {
    this.db.transaction(() => {
      this.db.run('INSERT OR IGNORE INTO claims VALUES (?, ?)', studyUid, owner);
      this.db.run(
        'INSERT INTO studies (studyUid, wish) VALUES (?, ?) ON CONFLICT DO UPDATE SET wish = excluded.wish',
        studyUid,
        JSON.stringify({ ...this.wish(studyUid), ...(JSON.parse(JSON.stringify(wish)) as Wish) }),
      );
    });
  }

  release(studyUid: string, owner: string): void {
    this.db.run('DELETE FROM claims WHERE studyUid = ? AND owner = ?', studyUid, owner);
  }

  claims(): { studyUid: string; owner: string }[] {
    return this.db.all('SELECT * FROM claims');
  }

  wish(studyUid: string): Wish {
    const [json] = this.db.column<string | null>('SELECT wish FROM studies WHERE studyUid = ?', studyUid);
    return json ? (JSON.parse(json) as Wish) : {};
  }

  /** Records how many images the PACS says that a series has. */
  list({ studyUid, seriesUid }: SeriesKey, images: number): void {
    this.db.run('INSERT OR REPLACE INTO listings VALUES (?, ?, ?)', studyUid, seriesUid, images);
  }

  listed({ studyUid, seriesUid }: SeriesKey): number | null {
    const sql = 'SELECT images FROM listings WHERE studyUid = ? AND seriesUid = ?';
    return this.db.column<number>(sql, studyUid, seriesUid)[0] ?? null;
  }

  noteDiscard(studyUid: string): void {
    this.db.run(
      'INSERT INTO studies (studyUid, hadDiscard) VALUES (?, 1) ON CONFLICT DO UPDATE SET hadDiscard = 1',
      studyUid,
    );
  }

  hadDiscard(studyUid: string): boolean {
    return this.db.count('SELECT hadDiscard FROM studies WHERE studyUid = ?', studyUid) > 0;
  }

  /** Drops every record of the studies that are no longer spooled, claimed or arriving. */
  forgetFinished(): void {
    const finished = `studyUid NOT IN (
      SELECT studyUid FROM instances UNION SELECT studyUid FROM claims
      UNION SELECT studyUid FROM deliveries JOIN transfers t ON t.id = transferId WHERE ending IS NULL)`;
    this.db.unsynced(() => {
      for (const table of ['studies', 'listings', 'deliveries']) this.db.run(`DELETE FROM ${table} WHERE ${finished}`);
      this.db.run('DELETE FROM transfers WHERE id NOT IN (SELECT transferId FROM deliveries)');
    });
  }
}
