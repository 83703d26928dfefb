import type { Db } from './database.js';

type Name =
  /** This index has made the key, and perhaps not yet the tree. */
  | 'first-use'
  /** This index has seen a tree in dataDir. */
  | 'tree'
  /** What keys the audit log's UIDs while there is no key, in hex. */
  | 'interim-key'
  /** A patient's rows were deleted, and the index has not been rebuilt since. */
  | 'unscrubbed'
  /** How many unattended filings people have taken back. */
  | 'undone'
  /** Why filing is waiting. */
  | 'problem'
  /** The last sender that the DICOM port turned away, as JSON. */
  | 'rejected'
  /** Why the workbook is behind. */
  | 'bookkeeping';

/** Single facts that processes leave for each other. */
export class Settings {
  constructor(private readonly db: Db) {}

  get(name: Name): string | null {
    return this.db.column<string>('SELECT value FROM settings WHERE name = ?', name)[0] ?? null;
  }

  set(name: Name, value: string | null): void {
    if (this.get(name) === value) return;
    if (value === null) this.db.run('DELETE FROM settings WHERE name = ?', name);
    else this.db.run('INSERT OR REPLACE INTO settings VALUES (?, ?)', name, value);
  }
}
