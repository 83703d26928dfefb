import type { AuditAction } from '../audit.js';
import { onTree } from '../errors.js';
import type { CaseRow, SeriesEntry } from '../index/cases.js';
import type { Store } from '../store.js';
import { noteForBooks } from '../workbook/bookkeeping.js';
import { clearStaging } from './staging.js';
import { applyStep, MoveConflict, type Step } from './steps.js';

/** A change to tree and index that happens in full or, if it was never journalled, not at all. */
export interface Change {
  who: string;
  steps: Step[];
  filings: { scase: CaseRow; series: SeriesEntry; replaces: number | null }[];
  /** The spooled originals that the change makes needless. */
  spends: number[];
  /** What leaves the index. `ipp`: the patient has no case left, so pulls forget them too. */
  drops?: { series?: number; case?: string; ipp?: string };
  /** The case whose side an operator changed. */
  newSide?: string;
  /** For the audit log, where the change is no plain filing. */
  record?: { action: AuditAction; what: Record<string, unknown> };
}

function recordChange(store: Store, { who, filings, spends, drops, newSide, record }: Change): void {
  const { cases, instances, jobs, studies, audit } = store;
  for (const { scase, series, replaces } of filings) {
    cases.save(scase);
    cases.saveSeries(series, replaces);
    noteForBooks(store, { kind: 'filed', caseId: scase.id });
    const { caseId, label, slices } = series;
    if (!record) audit.record(who, 'filed', { case: caseId, label, slices, merged: replaces !== null });
  }
  if (newSide) noteForBooks(store, { kind: 'side', caseId: newSide });
  if (drops?.series !== undefined) {
    cases.deleteSeries(drops.series);
    noteForBooks(store, { kind: 'inventory' });
  }
  if (drops?.case) {
    cases.delete(drops.case);
    noteForBooks(store, { kind: 'removed', caseId: drops.case });
  }
  if (drops?.ipp) for (const table of [jobs, studies]) table.forgetPatient(drops.ipp);
  if (record) audit.record(who, record.action, record.what);
  instances.spend(spends);
}

export async function commitChange(store: Store, change: Change): Promise<void> {
  store.db.run('INSERT INTO journal (change) VALUES (?)', JSON.stringify(change));
  await finishChanges(store);
}

/** Carries every journalled change through from the step that it had reached, then clears the staging area. */
export async function finishChanges(store: Store): Promise<void> {
  const { db, dataDir } = store;
  const rows = db.all<{ id: number; change: string; stepsDone: number }>('SELECT * FROM journal ORDER BY id');
  for (const { id, change, stepsDone } of rows) {
    const parsed = JSON.parse(change) as Change;
    const { steps } = parsed;
    for (const step of steps.slice(stepsDone)) {
      await onTree(() => applyStep(dataDir, step)).catch((error: unknown) => {
        // Until something has moved, the change can be given up and planned anew from the spool.
        const nothingMoved = step === steps.find(({ kind }) => kind === 'move');
        if (error instanceof MoveConflict && nothingMoved) db.run('DELETE FROM journal WHERE id = ?', id);
        throw error;
      });
      db.run('UPDATE journal SET stepsDone = stepsDone + 1 WHERE id = ?', id);
    }
    db.transaction(() => {
      recordChange(store, parsed);
      db.run('DELETE FROM journal WHERE id = ?', id);
    });
  }
  await clearStaging(dataDir);
}
