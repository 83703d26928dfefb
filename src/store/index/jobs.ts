import { ippKey } from '../../scase/ipp.js';
import type { Processes } from '../processes.js';
import type { Db } from './database.js';
import type { Ask, Job, JobHead, JobSettings, JobState, PatientResult, Progress } from './job-types.js';
import type { SeriesKey } from './transfers.js';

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

  setAsk(askId: number, ask: Ask): void {
    this.db.run('UPDATE asks SET ask = ? WHERE id = ?', JSON.stringify(ask), askId);
  }

  forgetPatient(ipp: string): void {
    this.db.run('DELETE FROM asks WHERE ippKey = ?', ippKey(ipp));
    this.db.run('DELETE FROM jobs WHERE id NOT IN (SELECT jobId FROM asks)');
  }

  /** The series that pulls have met, with the IPP that was asked for. */
  seriesPulled(): (SeriesKey & { ipp: string })[] {
    return this.db.all(
      `SELECT DISTINCT value ->> 'studyUid' AS studyUid, value ->> 'seriesUid' AS seriesUid, ask ->> 'ipp' AS ipp
       FROM asks, json_each(result, '$.series')`,
    );
  }

  forgetStudy(studyUid: string): void {
    const hasMet = "EXISTS (SELECT 1 FROM json_each(result, '$.series') WHERE value ->> 'studyUid' = @studyUid)";
    this.db.run(`DELETE FROM asks WHERE ask ->> 'studyUid' = @studyUid OR ${hasMet}`, { studyUid });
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
