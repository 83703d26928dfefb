import { ippKey } from '../../scase/ipp.js';
import type { Wish } from '../../scase/types.js';
import type { Processes } from '../processes.js';
import type { Db } from './database.js';

/** ISO days, both included. */
export interface DateSpan {
  from: string;
  to: string;
}

/** What is wanted of one patient. */
export interface Ask {
  ipp: string;
  wish: Wish;
  dates?: DateSpan;
  studyUid?: string;
}

export interface JobSettings {
  who: string;
  peer?: string;
  get?: boolean;
  all?: boolean;
  /** Whatever the peer's hours. */
  now?: boolean;
}

export interface SeriesResult {
  studyUid: string;
  seriesUid: string;
  date: string;
  number: number | null;
  description: string;
  /** `planned` only in a dry run. */
  outcome: 'complete' | 'already-filed' | 'left-out' | 'incomplete' | 'planned';
  expected: number;
  received: number;
  /** The archive listed how many images it has. */
  verified: boolean;
  /** Why it was left out. */
  reason?: string;
}

export interface PatientResult {
  ipp: string;
  outcome: 'complete' | 'already-filed' | 'not-found' | 'incomplete' | 'failed' | 'planned';
  expected: number;
  received: number;
  /** The CT folders of the patient's series. */
  filed: string[];
  held: number;
  problems: string[];
  series: SeriesResult[];
}

export interface Progress {
  patientsDone: number;
  patients: number;
  received: number;
  /** An estimate until every patient has been looked up. */
  expected: number;
  waiting: string;
}

/** `queued` jobs are for `serve` to run. `open` ones have patients left to try, and `done` ones have none. */
export type JobState = 'queued' | 'open' | 'done';

export interface Job {
  id: number;
  at: number;
  settings: JobSettings;
  state: JobState;
  running: boolean;
  progress: Progress | null;
  asks: { id: number; ask: Ask; result: PatientResult | null }[];
}

/** A job without its patients' rows, which are too many to read every second. */
export interface JobHead extends Omit<Job, 'asks'> {
  /** This process is running it. */
  ours: boolean;
  patients: number;
}

/** Trying again would bring nothing more. */
export const isSettled = (result: PatientResult | null): boolean =>
  result !== null && !['incomplete', 'failed'].includes(result.outcome);

type Row = {
  patients: number;
  id: number;
  at: number;
  settings: string;
  state: JobState;
  owner: string | null;
  progress: string | null;
};

const parsed = <T>(json: string | null): T => JSON.parse(json ?? 'null') as T;

/** Pulls, with what has become of each patient. */
export class Jobs {
  constructor(
    private readonly db: Db,
    private readonly processes: Processes,
  ) {}

  create(asks: Ask[], settings: JobSettings, state: JobState): number {
    return this.db.transaction(() => {
      const sql = 'INSERT INTO jobs (at, settings, state) VALUES (?, ?, ?)';
      const id = Number(this.db.run(sql, Date.now(), JSON.stringify(settings), state).lastInsertRowid);
      for (const ask of asks)
        this.db.run('INSERT INTO asks (jobId, ippKey, ask) VALUES (?, ?, ?)', id, ippKey(ask.ipp), JSON.stringify(ask));
      return id;
    });
  }

  get(id: number): Job | undefined {
    return this.where('id = ?', id)[0];
  }

  /** The newest first. */
  inState(state: JobState): Job[] {
    return this.where('state = ? ORDER BY id DESC', state);
  }

  head(id: number): JobHead | undefined {
    return this.heads('id = ?', id)[0];
  }

  /** The newest first, with any older one that is queued or has an owner. */
  latest(count: number): JobHead[] {
    const isRecent = 'id IN (SELECT id FROM jobs ORDER BY id DESC LIMIT ?)';
    return this.heads(`state = 'queued' OR owner IS NOT NULL OR ${isRecent} ORDER BY id DESC`, count);
  }

  nextQueued(): number | undefined {
    return this.heads('state = ? ORDER BY id', 'queued').find(({ running }) => !running)?.id;
  }

  /** False if another process is running it. */
  take(id: number): boolean {
    return this.db.transaction(
      () =>
        !this.head(id)?.running &&
        this.db.run('UPDATE jobs SET owner = ? WHERE id = ?', this.processes.ownId, id).changes > 0,
    );
  }

  leave(id: number): void {
    this.db.run('UPDATE jobs SET owner = NULL, progress = NULL WHERE id = ?', id);
  }

  stateOf(id: number): JobState | undefined {
    return this.db.column<JobState>('SELECT state FROM jobs WHERE id = ?', id)[0];
  }

  setState(id: number, state: JobState): void {
    this.db.run('UPDATE jobs SET state = ? WHERE id = ?', state, id);
  }

  setSettings(id: number, settings: JobSettings): void {
    this.db.run('UPDATE jobs SET settings = ? WHERE id = ?', JSON.stringify(settings), id);
  }

  setProgress(id: number, progress: Progress): void {
    this.db.unsynced(() => this.db.run('UPDATE jobs SET progress = ? WHERE id = ?', JSON.stringify(progress), id));
  }

  setResult(askId: number, result: PatientResult): void {
    this.db.run('UPDATE asks SET result = ? WHERE id = ?', JSON.stringify(result), askId);
  }

  forgetPatient(ipp: string): void {
    this.db.run('DELETE FROM asks WHERE ippKey = ?', ippKey(ipp));
    this.db.run('DELETE FROM jobs WHERE id NOT IN (SELECT jobId FROM asks)');
  }

  forgetBefore(time: number): void {
    this.db.run("DELETE FROM jobs WHERE state != 'queued' AND owner IS NULL AND at < ?", time);
  }

  private heads(condition: string, value: unknown): JobHead[] {
    const patients = 'SELECT count(*) FROM asks WHERE jobId = jobs.id';
    return this.db
      .all<Row>(`SELECT *, (${patients}) AS patients FROM jobs WHERE ${condition}`, value)
      .map(({ owner, settings, progress, ...row }) => {
        const running = owner !== null && this.processes.isAlive(owner);
        return {
          ...row,
          settings: parsed(settings),
          progress: running ? parsed(progress) : null,
          running,
          ours: running && owner === this.processes.ownId,
        };
      });
  }

  private where(condition: string, value: unknown): Job[] {
    return this.heads(condition, value).map((head) => ({
      ...head,
      asks: this.db
        .all<{ id: number; ask: string; result: string | null }>(
          'SELECT * FROM asks WHERE jobId = ? ORDER BY id',
          head.id,
        )
        .map(({ id, ask, result }) => ({ id, ask: parsed(ask), result: parsed(result) })),
    }));
  }
}
