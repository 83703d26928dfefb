import type { Cause, CauseKind } from '../../scase/causes.js';
import type { Findings, Proposal } from '../../scase/types.js';
import type { Db } from './database.js';
import type { Instances } from './instances.js';
import type { SeriesKey } from './transfers.js';

export type StackState = 'held' | 'set-aside';

/** A transfer that did not end well, and may have left a version of a series short. */
export interface Break {
  transferId: string;
  /** The place in the series of the last image that it brought, once that has been read. */
  end?: string;
}

export interface StackDetail {
  /** The series description, cleaned. */
  description: string;
  modality: string;
  date: string;
  /** A CT stack, which an operator can file. */
  fileable: boolean;
  /** Why it is held whatever its findings. Null where an earlier release judged it last. */
  causes: Cause[] | null;
  findings: Findings | null;
  /** Names the slices that the findings were made from. */
  fingerprint: string;
  proposal: Proposal | null;
  /** The filed series that these slices belong to. */
  extendsSeries: number[];
  /** For a version that came only in part, the instances of the other version that complete it. */
  borrowed: number[];
  /** For a second version of a filed series, the series that it could replace. */
  versionOf?: number[];
  /** For a version that came only in part, how many slices it has, or had, with those of the other version. */
  wholeSlices?: number;
  /** Where it is shorter, how many slices another version had, or its copy under another patient. */
  knownSlices?: number;
  /** Absent where an earlier release judged it last. */
  breaks?: Break[];
  /** The marks of the slices that it took from another version when it came. Absent where it may yet take any. */
  borrowedMarks?: string[];
  /** The instances that came by themselves, and were joined to it though nothing shows that they are of its version. */
  guessed?: number[];
  /** Those of them that another version lacks, and that therefore stay when this one is discarded. */
  lackedByOther?: number[];
  /** Of the patient's name in its images. Absent where they were not read, or an earlier release judged it last. */
  initials?: string;
}

export interface StackEntry extends SeriesKey, StackDetail {
  ipp: string;
  state: StackState;
  reason: string;
}

export interface StackRow extends StackEntry {
  id: number;
  slices: number;
  since: number;
}

/** What `save` takes of a row. */
export function entryIn(row: StackRow): StackEntry {
  const entry: StackEntry & Partial<StackRow> = { ...row };
  for (const key of ['id', 'slices', 'since'] as const) delete entry[key];
  return entry;
}

/** Held and set-aside stacks. */
export class Stacks {
  constructor(
    private readonly db: Db,
    private readonly instances: Instances,
  ) {}

  all(): StackRow[] {
    return this.where('TRUE');
  }

  get(id: number): StackRow | undefined {
    return this.where('id = ?', id)[0];
  }

  ofStudy(studyUid: string): StackRow[] {
    return this.where('studyUid = ?', studyUid);
  }

  /** The held stacks of other studies whose series UID this one has too. */
  heldWithSeriesOf(studyUid: string): StackRow[] {
    const isShared = 'seriesUid IN (SELECT seriesUid FROM instances WHERE studyUid = ?)';
    return this.where(`state = 'held' AND studyUid != ? AND ${isShared}`, studyUid, studyUid);
  }

  heldFor(kind: CauseKind): StackRow[] {
    const hasCause = "EXISTS (SELECT 1 FROM json_each(detail, '$.causes') WHERE value ->> 'kind' = ?)";
    return this.where(`state = 'held' AND ${hasCause}`, kind);
  }

  count(state: StackState): number {
    return this.db.count('SELECT count(*) FROM stacks WHERE state = ?', state);
  }

  /** Writes a stack, under `id` if it has one, so that the ID that an operator has seen stays good. */
  save(id: number | null, entry: StackEntry, instanceIds: number[]): number {
    const { studyUid, seriesUid, ipp, state, reason, ...detail } = entry;
    return this.db.transaction(() => {
      const [saved] = this.db.column<number>(
        `INSERT INTO stacks (id, studyUid, seriesUid, ipp, state, reason, since, detail) VALUES (?, ?, ?, ?, ?, ?, ?, ?)
         ON CONFLICT DO UPDATE SET
           since = iif(state = excluded.state, since, excluded.since),
           state = excluded.state, reason = excluded.reason, detail = excluded.detail
         RETURNING id`,
        ...[id, studyUid, seriesUid, ipp, state, reason, Date.now(), JSON.stringify(detail)],
      ) as [number];
      this.instances.assign(instanceIds, saved);
      this.instances.dropEmptyStacks();
      return saved;
    });
  }

  /** An ID that no stack has had, or will get. */
  reserveId(): number {
    return this.db.count("UPDATE sqlite_sequence SET seq = seq + 1 WHERE name = 'stacks' RETURNING seq");
  }

  propose(id: number, proposal: Proposal): void {
    const sql = "UPDATE stacks SET detail = json_set(detail, '$.proposal', json(?)) WHERE id = ?";
    this.db.run(sql, JSON.stringify(proposal), id);
  }

  setFindings(id: number, findings: Findings, fingerprint: string): void {
    const sql = "UPDATE stacks SET detail = json_set(detail, '$.findings', json(?), '$.fingerprint', ?) WHERE id = ?";
    this.db.run(sql, JSON.stringify(findings), fingerprint, id);
  }

  private where(condition: string, ...parameters: unknown[]): StackRow[] {
    return this.db
      .all<Omit<StackRow, keyof StackDetail> & { detail: string }>(
        `SELECT *, (SELECT count(*) FROM instances WHERE stackId = stacks.id) + json_array_length(detail, '$.borrowed') AS slices
         FROM stacks WHERE ${condition} ORDER BY id`,
        ...parameters,
      )
      .map(({ detail, ...row }) => ({ ...row, ...(JSON.parse(detail) as StackDetail) }));
  }
}
