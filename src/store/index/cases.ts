import { ippKey } from '../../scase/ipp.js';
import type { Case, FilingRecord, Group, SeriesClass, SeriesPatient } from '../../scase/types.js';
import { sqlOf, type CaseSearch } from './case-search.js';
import type { Db } from './database.js';
import type { ScanFacts } from './scan-facts.js';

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
  /** Remapped, as in the filed copies. An adopted series' own UIDs are remapped too, so that one look-up finds both. */
  studyUid: string;
  seriesUid: string;
  slices: number;
  date: string;
  /** Null for an adopted series whose label and readme do not say. */
  seriesClass: SeriesClass | null;
  /** People filed it: it has no series.json and no checksums, and its files may hold anything. */
  adopted: boolean;
  scan: ScanFacts;
  /** Names its preview, or is ''. */
  fingerprint: string;
  /** Absent where the node did not see the originals, or an earlier release filed them. */
  patient?: SeriesPatient;
  /** Absent for an adopted series, and until it is filled in for one that an earlier release filed. */
  decision?: FilingRecord;
  /** As in series.json. They are saved where they are given, and only `marksOf` reads them. */
  marks?: string[];
}

export interface SeriesRow extends SeriesEntry {
  id: number;
}

export type SeriesSummary = Pick<
  SeriesEntry,
  'caseId' | 'folder' | 'label' | 'date' | 'slices' | 'seriesClass' | 'decision'
>;

const decisionFrom = (json: string | null): Pick<SeriesEntry, 'decision'> =>
  json ? { decision: JSON.parse(json) as FilingRecord } : {};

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

  search(search: CaseSearch): { total: number; rows: CaseRow[] } {
    const { matching, order, values } = sqlOf(search);
    const { offset, limit } = search;
    return {
      total: this.db.count(`SELECT count(*) FROM cases WHERE ${matching}`, values),
      rows: this.db.all(`SELECT * FROM cases WHERE ${matching} ORDER BY ${order} LIMIT @limit OFFSET @offset`, {
        ...values,
        ...{ offset, limit },
      }),
    };
  }

  /** Those that some series has. */
  labels(): string[] {
    return this.db.column(`SELECT DISTINCT label FROM series ORDER BY label LIKE 'p%', length(label), label`);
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
       ON CONFLICT DO UPDATE SET path = @path, ipp = @ipp, ippKey = @ippKey, issuer = @issuer, birthDate = @birthDate,
         sex = @sex, side = @side, initials = @initials`,
      { ...scase, ippKey: ippKey(scase.ipp) },
    );
  }

  allSeries(): SeriesRow[] {
    return this.seriesWhere('TRUE');
  }

  /** As little as a listing of every case needs. Classes repeat, so each is parsed once. */
  allSummaries(): SeriesSummary[] {
    const classes = new Map<string, SeriesClass | null>();
    const sql = 'SELECT caseId, folder, label, date, slices, seriesClass, decision FROM series ORDER BY id';
    return this.db
      .arrays<[string, string, string, string, number, string, string | null]>(sql)
      .map(([caseId, folder, label, date, slices, json, decision]) => {
        if (!classes.has(json)) classes.set(json, JSON.parse(json) as SeriesClass | null);
        return { caseId, folder, label, date, slices, seriesClass: classes.get(json)!, ...decisionFrom(decision) };
      });
  }

  seriesOfCase(caseId: string): SeriesRow[] {
    return this.seriesWhere('caseId = ?', caseId);
  }

  seriesOfCases(rows: CaseRow[]): SeriesRow[] {
    return this.seriesWhere('caseId IN (SELECT value FROM json_each(?))', JSON.stringify(rows.map(({ id }) => id)));
  }

  seriesOfStudy(remappedStudyUid: string): SeriesRow[] {
    return this.seriesWhere('studyUid = ?', remappedStudyUid);
  }

  /** Wherever it is filed: archives move series from one study to another when they merge orders. */
  seriesWithUid(remappedSeriesUid: string): SeriesRow[] {
    return this.seriesWhere('seriesUid = ?', remappedSeriesUid);
  }

  saveSeries({ marks, ...series }: SeriesEntry, replaces: number | null): void {
    const { lastInsertRowid: id } = this.db.run(
      `INSERT OR REPLACE INTO series (id, caseId, folder, label, studyUid, seriesUid, slices, date, seriesClass, adopted, scan, fingerprint, patient, decision)
       VALUES (@id, @caseId, @folder, @label, @studyUid, @seriesUid, @slices, @date, @seriesClass, @adopted, @scan, @fingerprint, @patient, @decision)`,
      {
        ...series,
        id: replaces,
        seriesClass: JSON.stringify(series.seriesClass),
        adopted: Number(series.adopted),
        scan: JSON.stringify(series.scan),
        patient: series.patient ? JSON.stringify(series.patient) : null,
        decision: series.decision ? JSON.stringify(series.decision) : null,
      },
    );
    if (marks) this.db.run('INSERT OR REPLACE INTO marks VALUES (?, ?)', id, JSON.stringify(marks));
  }

  lackingDecision(): SeriesRow[] {
    return this.seriesWhere('decision IS NULL AND NOT adopted');
  }

  fillInDecision(id: number, decision: FilingRecord): void {
    this.db.run('UPDATE series SET decision = ? WHERE id = ? AND decision IS NULL', JSON.stringify(decision), id);
  }

  /** Those that `decider` filed and no one has checked. */
  uncheckedOf(decider: string): SeriesRow[] {
    return this.seriesWhere("decision ->> 'decidedBy' = ? AND decision ->> 'checkedBy' IS NULL", decider);
  }

  countVerdict(verdict: FilingRecord['verdict']): number {
    return this.db.count("SELECT count(*) FROM series WHERE decision ->> 'verdict' = ?", verdict);
  }

  marksOf(seriesId: number): string[] | undefined {
    const [json] = this.db.column<string>('SELECT marks FROM marks WHERE seriesId = ?', seriesId);
    return json === undefined ? undefined : (JSON.parse(json) as string[]);
  }

  seriesWithId(id: number): SeriesRow | undefined {
    return this.seriesWhere('id = ?', id)[0];
  }

  /** By the name of its CT folder. */
  seriesNamed(folder: string): SeriesRow | undefined {
    return this.seriesWhere('folder = ?', folder)[0];
  }

  deleteSeries(id: number): void {
    this.db.run('DELETE FROM marks WHERE seriesId = ?', id);
    this.db.run('DELETE FROM series WHERE id = ?', id);
  }

  /** With its series. */
  delete(id: string): void {
    for (const row of this.seriesOfCase(id)) this.deleteSeries(row.id);
    this.db.run('DELETE FROM cases WHERE id = ?', id);
  }

  private seriesWhere(condition: string, ...parameters: unknown[]): SeriesRow[] {
    return this.db
      .all<
        Omit<SeriesRow, 'seriesClass' | 'scan' | 'patient' | 'decision'> & {
          seriesClass: string;
          scan: string;
          patient: string | null;
          decision: string | null;
        }
      >(`SELECT * FROM series WHERE ${condition} ORDER BY id`, ...parameters)
      .map(({ patient, decision, ...row }) => ({
        ...row,
        ...decisionFrom(decision),
        ...(patient && { patient: JSON.parse(patient) as SeriesPatient }),
        seriesClass: JSON.parse(row.seriesClass) as SeriesClass | null,
        adopted: Boolean(row.adopted),
        scan: JSON.parse(row.scan) as ScanFacts,
      }));
  }
}
