import { ippKey, sameIpp } from '../../scase/ipp.js';
import type { Wish } from '../../scase/types.js';
import type { Db } from './database.js';
import type { Instance, Instances } from './instances.js';
import type { Delivery, SeriesKey } from './transfers.js';

/** How long after a pull its images may still come. */
const ASKED_MS = 86_400_000;

/** How many images a series should have. */
export interface Expectation {
  /** 0 where no one knows. */
  images: number;
  /** What the counters of its retrievals came to. */
  announced: number;
  /** It may be short even with that many. */
  unsure: boolean;
  /** `Transfers.latestId` when the pull ended. Null while it runs, and where it was killed. */
  lastId: number | null;
}

/** What is known of a spooled study beyond its images. */
export class Studies {
  constructor(
    private readonly db: Db,
    private readonly instances: Instances,
  ) {}

  /** Keeps the study from settling while `owner` pulls it, and records what the operator asked for. */
  claim(studyUid: string, owner: string, ipp: string, wish: Wish): void {
    this.db.transaction(() => {
      this.db.run('INSERT OR IGNORE INTO claims VALUES (?, ?)', studyUid, owner);
      this.db.run('INSERT OR REPLACE INTO asked VALUES (?, ?, ?)', studyUid, ippKey(ipp), Date.now());
      const own = this.instances.ofStudy(studyUid).filter((instance) => sameIpp(instance.ipp, ipp));
      this.instances.markUnrequested(
        own.map(({ id }) => id),
        false,
      );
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

  /** Marks what a pull's transfer brought of patients whom no one asked for. */
  noteUnrequested(deliveries: Delivery[]): void {
    const claimed = this.claims().map(({ studyUid }) => studyUid);
    const pulled = deliveries.find(({ origin, studyUid }) => origin.pulled === true || claimed.includes(studyUid));
    if (!pulled) return;
    const asked = this.db.all<{ studyUid: string; ippKey: string }>('SELECT * FROM asked');
    const isAsked = ({ studyUid, ipp }: Instance): boolean =>
      asked.some((ask) => ask.ippKey === ippKey(ipp) && (ask.studyUid === studyUid || claimed.includes(ask.studyUid)));
    const unrequested = this.instances.ofTransfer(pulled.transferId).filter((instance) => !isAsked(instance));
    this.instances.markUnrequested(
      unrequested.map(({ id }) => id),
      true,
    );
  }

  /** What has been asked for since then stands. */
  restoreWish(studyUid: string, wish: Wish): void {
    const sql = 'INSERT INTO studies (studyUid, wish) VALUES (?, ?) ON CONFLICT DO UPDATE SET wish = excluded.wish';
    this.db.run(sql, studyUid, JSON.stringify({ ...wish, ...this.wish(studyUid) }));
  }

  wish(studyUid: string): Wish {
    const [json] = this.db.column<string | null>('SELECT wish FROM studies WHERE studyUid = ?', studyUid);
    return json ? (JSON.parse(json) as Wish) : {};
  }

  /** Records how many images its source says that a series has. */
  list(series: SeriesKey, images: number): void {
    this.expect(series, { images, announced: 0, unsure: false, lastId: null });
  }

  expect({ studyUid, seriesUid }: SeriesKey, { images, announced, unsure, lastId }: Expectation): void {
    this.db.run(
      'INSERT OR REPLACE INTO listings VALUES (?, ?, ?, ?, ?, ?)',
      studyUid,
      seriesUid,
      images,
      announced,
      Number(unsure),
      lastId,
    );
  }

  expectation({ studyUid, seriesUid }: SeriesKey): Expectation | null {
    const sql = 'SELECT images, announced, unsure, lastId FROM listings WHERE studyUid = ? AND seriesUid = ?';
    const row = this.db.get<Expectation>(sql, studyUid, seriesUid);
    return row ? { ...row, unsure: Boolean(row.unsure) } : null;
  }

  listed(series: SeriesKey): number | null {
    return this.expectation(series)?.images || null;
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

  forgetPatient(ipp: string): void {
    this.db.run('DELETE FROM asked WHERE ippKey = ?', ippKey(ipp));
  }

  askedFor(): string[] {
    return this.db.column('SELECT DISTINCT studyUid FROM asked');
  }

  forgetAsking(studyUid: string): void {
    this.db.run('DELETE FROM asked WHERE studyUid = ?', studyUid);
  }

  /** Drops every record of the studies that are no longer spooled, claimed or arriving. */
  forgetFinished(): void {
    const finished = `studyUid NOT IN (
      SELECT studyUid FROM instances UNION SELECT studyUid FROM claims
      UNION SELECT studyUid FROM deliveries JOIN transfers t ON t.id = transferId WHERE ending IS NULL)`;
    this.db.unsynced(() => {
      for (const table of ['studies', 'listings', 'deliveries']) this.db.run(`DELETE FROM ${table} WHERE ${finished}`);
      this.db.run(`DELETE FROM asked WHERE at < ? AND ${finished}`, Date.now() - ASKED_MS);
      this.db.run('DELETE FROM transfers WHERE id NOT IN (SELECT transferId FROM deliveries)');
    });
  }
}
