import { createHash, randomBytes } from 'node:crypto';
import type { Db } from './database.js';

/** A token is random and long, so a plain hash keeps it. */
const hashOf = (token: string): string => createHash('sha256').update(token).digest('hex');

/** Personal links to the page. Names are compared without regard to the case of Latin letters. */
export class Links {
  constructor(private readonly db: Db) {}

  all(): { name: string; at: number }[] {
    return this.db.all('SELECT name, at FROM links ORDER BY name');
  }

  /** Gives the token, which is not kept. Null if the name has a link already. */
  add(name: string): string | null {
    const token = randomBytes(24).toString('hex');
    const { changes } = this.db.run('INSERT OR IGNORE INTO links VALUES (?, ?, ?)', name, hashOf(token), Date.now());
    return changes > 0 ? token : null;
  }

  holderOf(token: string): string | undefined {
    return this.db.column<string>('SELECT name FROM links WHERE hash = ?', hashOf(token))[0];
  }

  revoke(name: string): boolean {
    return this.db.run('DELETE FROM links WHERE name = ?', name).changes > 0;
  }
}
