import { randomBytes } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import path from 'node:path';
import { remapUid } from '../dicom/remap-uid.js';
import { replaceDescriptions, replaceUids, withKeyedUids } from './audit-uids.js';
import { errorCode } from './errors.js';
import type { Db } from './index/database.js';
import type { Settings } from './index/settings.js';
import type { Transfers } from './index/transfers.js';
import { keyAtHand } from './key.js';
import { rewriteLines } from './rewrite-lines.js';
import { tailOf } from './tail.js';

const AUDIT_VERSION = 1;

export type AuditAction =
  | 'received'
  | 'searched'
  | 'pulled'
  | 'filed'
  | 'held'
  | 'set-aside'
  | 'discarded'
  | 'erased'
  | 'expired'
  | 'rekeyed'
  | 'adopted'
  | 'amended'
  | 'checked'
  | 'link-made'
  | 'link-revoked'
  | 'removed'
  | 'undone'
  | 'restored'
  | 'exported';

export interface AuditEntry extends Record<string, unknown> {
  at: string;
  who: string;
  action: AuditAction;
}

function parsed(line: string): AuditEntry[] {
  try {
    const entry = JSON.parse(line) as AuditEntry;
    return entry.version === AUDIT_VERSION ? [entry] : [];
  } catch {
    // A power cut can tear a line.
    return [];
  }
}

/**
 * Who did what and when, one JSON line each. A file of its own, so that it outlives the index. It holds no IPP, and a
 * field that ends in `Uid` is keyed as the tree's UIDs are. The index's write lock keeps appends out of a rewrite.
 */
export class Audit {
  private readonly file: string;

  constructor(private readonly store: { stateDir: string; db: Db; settings: Settings; transfers: Transfers }) {
    this.file = path.join(store.stateDir, 'audit.jsonl');
  }

  record(who: string, action: AuditAction, what: Record<string, unknown>): void {
    const entry = { version: AUDIT_VERSION, at: new Date().toISOString(), who, action, ...what };
    const append = (): void => {
      const line = withKeyedUids(JSON.stringify(entry), (uid) => remapUid(this.key(), uid));
      appendFileSync(this.file, `${line}\n`, { mode: 0o600 });
    };
    try {
      this.store.db.transaction(append);
    } catch (error) {
      // A rewrite holds the lock only for a moment, so it is not what kept this line waiting.
      if (errorCode(error) !== 'SQLITE_BUSY') throw error;
      append();
    }
  }

  /** Keys the UIDs and cleans the search texts that an earlier release logged as they came. The caller is the writer. */
  keyOldEntries(clean: (description: string) => string): Promise<void> {
    let key: Uint8Array | undefined;
    return this.rewrite((lines) =>
      withKeyedUids(replaceDescriptions(lines, clean), (uid) => remapUid((key ??= this.key()), uid)),
    );
  }

  /** Brings what was logged without the key under it, as far as the spool still knows the UIDs. The caller is the writer. */
  async endInterim(key: Uint8Array): Promise<void> {
    const { settings, transfers } = this.store;
    const interim = settings.get('interim-key');
    if (interim === null) return;
    const keyed = new Map(
      transfers.uids().map((uid) => [remapUid(Buffer.from(interim, 'hex'), uid), remapUid(key, uid)]),
    );
    await this.rewrite((lines) => replaceUids(lines, (uid) => keyed.get(uid)));
    settings.set('interim-key', null);
  }

  /** Newest first. */
  async recent(count: number): Promise<AuditEntry[]> {
    return (await tailOf(this.file)).slice(-count).flatMap(parsed).reverse();
  }

  /** Images come before first use, and while the key is lost. Making the key here would hide the loss of a tree. */
  private key(): Uint8Array {
    const { stateDir, settings } = this.store;
    const key = keyAtHand(stateDir);
    if (key) return key;
    const interim = settings.get('interim-key') ?? randomBytes(32).toString('hex');
    settings.set('interim-key', interim);
    return Buffer.from(interim, 'hex');
  }

  private rewrite(edit: (lines: string) => string): Promise<void> {
    return rewriteLines(this.file, edit, (work) => this.store.db.transaction(work));
  }
}
