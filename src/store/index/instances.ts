import type { Identity } from '../../scase/types.js';
import type { Db } from './database.js';
import type { SeriesKey } from './transfers.js';

export interface Instance extends Identity, SeriesKey {
  id: number;
  /** The file's name in the spool. */
  file: string;
  sopUid: string;
  /** Null while pending. */
  stackId: number | null;
}

/** The spool's files. */
export class Instances {
  constructor(private readonly db: Db) {}

  /** False if the file is listed already. */
  add(instance: Omit<Instance, 'id' | 'stackId'>): boolean {
    const { changes } = this.db.run(
      `INSERT OR IGNORE INTO instances (file, studyUid, seriesUid, sopUid, ipp, issuer, birthDate, sex)
       VALUES (@file, @studyUid, @seriesUid, @sopUid, @ipp, @issuer, @birthDate, @sex)`,
      instance,
    );
    return changes > 0;
  }

  /** In order of arrival. */
  ofStudy(studyUid: string): Instance[] {
    return this.db.all('SELECT * FROM instances WHERE studyUid = ? AND NOT spent ORDER BY id', studyUid);
  }

  ofStack(stackId: number): Instance[] {
    return this.db.all('SELECT * FROM instances WHERE stackId = ? ORDER BY id', stackId);
  }

  /** How many different images of a series are spooled. */
  countImages({ studyUid, seriesUid }: SeriesKey): number {
    const sql = 'SELECT count(DISTINCT sopUid) FROM instances WHERE studyUid = ? AND seriesUid = ? AND NOT spent';
    return this.db.count(sql, studyUid, seriesUid);
  }

  files(): Set<string> {
    return new Set(this.db.column<string>('SELECT file FROM instances'));
  }

  /** A spent image counts until its file is gone, so that zero means that all work is done. */
  countPending(): number {
    return this.db.count('SELECT count(*) FROM instances WHERE stackId IS NULL');
  }

  assign(ids: number[], stackId: number): void {
    this.db.run(
      'UPDATE instances SET stackId = ? WHERE id IN (SELECT value FROM json_each(?))',
      stackId,
      JSON.stringify(ids),
    );
  }

  /** Marks files for deletion, and drops the stacks that this leaves empty. */
  spend(ids: number[]): void {
    this.db.transaction(() => {
      this.db.run(
        'UPDATE instances SET spent = 1, stackId = NULL WHERE id IN (SELECT value FROM json_each(?))',
        JSON.stringify(ids),
      );
      this.dropEmptyStacks();
    });
  }

  dropEmptyStacks(): void {
    this.db.run('DELETE FROM stacks WHERE NOT EXISTS (SELECT 1 FROM instances WHERE stackId = stacks.id)');
  }

  spentFiles(): string[] {
    return this.db.column('SELECT file FROM instances WHERE stackId IS NULL AND spent');
  }

  forget(files: string[]): void {
    this.db.run('DELETE FROM instances WHERE file IN (SELECT value FROM json_each(?))', JSON.stringify(files));
  }
}
