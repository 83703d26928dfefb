import type { Db } from './database.js';

/** `tree`: this index has seen a tree in dataDir. `problem`: why filing is waiting. `bookkeeping`: why the workbook is behind. */
type Name = 'tree' | 'problem' | 'bookkeeping';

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
