import { onTree } from '../errors.js';
import type { CaseRow, SeriesEntry } from '../index/cases.js';
import type { Store } from '../store.js';
import { clearStaging } from './staging.js';
import { applyStep, MoveConflict, type Step } from './steps.js';

/** A change to tree and index that happens in full or, if it was never journalled, not at all. */
export interface Change {
  who: string;
  steps: Step[];
  filings: { scase: CaseRow; series: SeriesEntry; replaces: number | null }[];
  /** The spooled originals that the change makes needless. */
  spends: number[];
}

export async function commitChange(store: Store, change: Change): Promise<void> {
  store.db.run('INSERT INTO journal (change) VALUES (?)', JSON.stringify(change));
  await finishChanges(store);
}

/** Carries every journalled change through from the step that it had reached, then clears the staging area. */
export async function finishChanges(store: Store): Promise<void> {
  const { db, cases, instances, audit, dataDir } = store;
  const rows = db.all<{ id: number; change: string; stepsDone: number }>('SELECT * FROM journal ORDER BY id');
  for (const { id, change, stepsDone } of rows) {
    const { who, steps, filings, spends } = JSON.parse(change) as Change;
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
      for (const { scase, series, replaces } of filings) {
        cases.save(scase);
        cases.saveSeries(series, replaces);
        const { caseId, label, slices } = series;
        audit.record(who, 'filed', { case: caseId, label, slices, merged: replaces !== null });
      }
      instances.spend(spends);
      db.run('DELETE FROM journal WHERE id = ?', id);
    });
  }
  await clearStaging(dataDir);
}
