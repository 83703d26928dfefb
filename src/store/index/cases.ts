import { ippKey } from '../../scase/ipp.js';
import type { Case, Group, SeriesClass } from '../../scase/types.js';
import type { Db } from './database.js';

export interface CaseRow extends Case {
  number: number;
  /** Relative to dataDir, with forward slashes. */
  path: string;
}

export interface SeriesEntry {
  caseId: string;
  /** CT-P555-918819-1 */
  folder: string;
  label: string;
  /** Remapped, as in the filed copies. */
  studyUid: string;
  seriesUid: string;
  slices: number;
  date: string;
  seriesClass: SeriesClass;
  /** Names its preview. */
  fingerprint: string;
}

export interface SeriesRow extends SeriesEntry {
  id: number;
}

/** The cases and CT folders of the tree. */
export class Cases {
  constructor(private readonly db: Db) {}

  all(): CaseRow[] {
    return this.db.all('SELECT * FROM cases ORDER BY "group" DESC, number');
  }

  get(id: string): CaseRow | undefined {
    return this.db.get('SELECT * FROM cases WHERE id = ?', id);
  }

  /** The case that a filed series is in. */
  of(series: SeriesEntry): CaseRow {
    return this.get(series.caseId) as CaseRow;
  }

  ofPatient(ipp: string): CaseRow[] {
    return this.db.all('SELECT * FROM cases WHERE ippKey = ? ORDER BY "group" DESC, number', ippKey(ipp));
  }

  count(): number {
    return this.db.count('SELECT count(*) FROM cases');
  }

  highestNumber(group: Group): number {
    return this.db.count('SELECT max(number) FROM cases WHERE "group" = ?', group);
  }

  save(scase: CaseRow): void {
    this.db.run(
      `INSERT INTO cases (id, "group", number, path, ipp, ippKey, issuer, birthDate, sex, side, initials)
       VALUES (@id, @group, @number, @path, @ipp, @ippKey, @issuer, @birthDate, @sex, @side, @initials)
       ON CONFLICT DO UPDATE SET issuer = @issuer, birthDate = @birthDate, sex = @sex`,
      { ...scase, ippKey: ippKey(scase.ipp) },
    );
  }

  allSeries(): SeriesRow[] {
    return this.seriesWhere('TRUE');
  }

  seriesOfCase(caseId: string): SeriesRow[] {
    return this.seriesWhere('caseId = ?', caseId);
  }

  seriesOfStudy(remappedStudyUid: string): SeriesRow[] {
    return this.seriesWhere('studyUid = ?', remappedStudyUid);
  }

  /** Wherever it is filed: archives move series from one study to another when they merge orders. */
  seriesWithUid(remappedSeriesUid: string): SeriesRow[] {
    return this.seriesWhere('seriesUid = ?', remappedSeriesUid);
  }

  saveSeries(series: SeriesEntry, replaces: number | null): void {
    this.db.run(
      `INSERT OR REPLACE INTO series (id, caseId, folder, label, studyUid, seriesUid, slices, date, seriesClass, fingerprint)
       VALUES (@id, @caseId, @folder, @label, @studyUid, @seriesUid, @slices, @date, @seriesClass, @fingerprint)`,
      { ...series, id: replaces, seriesClass: JSON.stringify(series.seriesClass) },
    );
  }

  private seriesWhere(condition: string, ...parameters: unknown[]): SeriesRow[] {
    return this.db
      .all<Omit<SeriesRow, 'seriesClass'> & { seriesClass: string }>(
        `SELECT * FROM series WHERE ${condition} ORDER BY id`,
        ...parameters,
      )
      .map((row) => ({ ...row, seriesClass: JSON.parse(row.seriesClass) as SeriesClass }));
  }
}
