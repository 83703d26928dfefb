import Database from 'better-sqlite3';
import { isCorruption } from '../errors.js';
import { MIGRATIONS } from './migrations.js';

const BUSY_TIMEOUT_MS = 15_000;

/** The index: SQLite in WAL mode, shared by every process that works on one stateDir. */
export class Db {
  private readonly sqlite: Database.Database;
  private runner: Database.Transaction<(inside: () => unknown) => unknown> | undefined;
  private readonly statements = new Map<string, Database.Statement>();

  constructor(file: string, migrations: string[] = MIGRATIONS) {
    this.sqlite = new Database(file, { timeout: BUSY_TIMEOUT_MS });
    try {
      // secure_delete: a birth date that is deleted must not linger in free pages.
      this.sqlite.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON');
      this.migrate(migrations);
    } catch (error) {
      this.sqlite.close();
      throw error;
    }
  }

  run(sql: string, ...parameters: unknown[]): Database.RunResult {
    return this.prepared(sql).run(...parameters);
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.prepared(sql).all(...parameters) as Row[];
  }

  /** Rows without their column names, which is quicker where there are thousands. */
  arrays<Row extends unknown[]>(sql: string): Row[] {
    return this.sqlite.prepare(sql).raw().all() as Row[];
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.prepared(sql).get(...parameters) as Row | undefined;
  }

  /** The first column of every row. */
  column<Value>(sql: string, ...parameters: unknown[]): Value[] {
    return this.all<Record<string, Value>>(sql, ...parameters).map((row) => Object.values(row)[0] as Value);
  }

  count(sql: string, ...parameters: unknown[]): number {
    return this.column<number | null>(sql, ...parameters)[0] ?? 0;
  }

  transaction<T>(work: () => T): T {
    this.runner ??= this.sqlite.transaction((inside: () => unknown) => inside());
    return this.runner.immediate(work) as T;
  }

  /** A transaction that does not wait for the disk, for what the spool's files can give back after a power cut. */
  unsynced<T>(work: () => T): T {
    this.sqlite.exec('PRAGMA synchronous = NORMAL');
    try {
      return this.transaction(work);
    } finally {
      this.sqlite.exec('PRAGMA synchronous = FULL');
    }
  }

  /** Reads every page. */
  isSound(): boolean {
    try {
      return this.sqlite.pragma('integrity_check(1)', { simple: true }) === 'ok';
    } catch (error) {
      if (isCorruption(error)) return false;
      throw error;
    }
  }

  /** Empties the write-ahead log, where deleted rows linger. False if a reader was in the way. */
  purge(): boolean {
    return this.sqlite.pragma('wal_checkpoint(TRUNCATE)', { simple: true }) === 0;
  }

  /** Rebuilds the file. secure_delete misses the copies of a row that stay behind when its page is split or merged. */
  rebuild(): void {
    // In memory, since the system's temporary folder is no place for birth dates.
    this.sqlite.exec('PRAGMA temp_store = MEMORY; VACUUM');
  }

  /** A consistent copy, in one step: a copy in several starts over whenever another process writes. */
  async copyTo(file: string): Promise<void> {
    await this.sqlite.backup(file, { progress: () => 2 ** 31 - 1 });
  }

  close(): void {
    this.sqlite.close();
  }

  private prepared(sql: string): Database.Statement {
    const statement = this.statements.get(sql) ?? this.sqlite.prepare(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private migrate(migrations: string[]): void {
    const version = (): number => this.sqlite.pragma('user_version', { simple: true }) as number;
    if (version() > migrations.length) {
      throw new Error(`The index has format ${version()}, from a later shoulderdb. Upgrade shoulderdb to open it.`);
    }
    if (version() === migrations.length) return;
    this.transaction(() => {
      for (const migration of migrations.slice(version())) this.sqlite.exec(migration);
      this.sqlite.pragma(`user_version = ${migrations.length}`);
    });
  }
}
