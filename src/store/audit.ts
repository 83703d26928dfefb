import { appendFileSync } from 'node:fs';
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

/** Who did what and when, one JSON line each. A file of its own, so that it outlives the index. It holds no IPP. */
export class Audit {
  constructor(private readonly file: string) {}

  record(who: string, action: AuditAction, what: Record<string, unknown>): void {
    const entry = { version: AUDIT_VERSION, at: new Date().toISOString(), who, action, ...what };
    appendFileSync(this.file, `${JSON.stringify(entry)}\n`, { mode: 0o600 });
  }

  /** Newest first. */
  async recent(count: number): Promise<AuditEntry[]> {
    return (await tailOf(this.file)).slice(-count).flatMap(parsed).reverse();
  }
}
