import type { AuditAction } from '../audit.js';
import { BlockedError, onTree } from '../errors.js';
import type { CaseRow, SeriesEntry } from '../index/cases.js';
import type { Store } from '../store.js';
import { queueWorkbookEdit } from '../workbook/queue.js';
import { rescueStages } from './rescue.js';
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
    queueWorkbookEdit(store, { kind: 'filed', caseId: scase.id });
    const { caseId, label, slices } = series;
    if (!record) audit.record(who, 'filed', { case: caseId, label, slices, merged: replaces !== null });
  }
  if (newSide) queueWorkbookEdit(store, { kind: 'side', caseId: newSide });
  if (drops?.series !== undefined) {
    cases.deleteSeries(drops.series);
    queueWorkbookEdit(store, { kind: 'inventory' });
  }
  if (drops?.case) {
    queueWorkbookEdit(store, { kind: 'removed', caseId: drops.case, ipp: cases.get(drops.case)?.ipp });
    cases.delete(drops.case);
  }
  if (drops?.ipp) for (const table of [jobs, studies]) table.forgetPatient(drops.ipp);
  if (record) audit.record(who, record.action, record.what);
  instances.markForDeletion(spends);
}

export async function commitChange(store: Store, change: Change): Promise<void> {
  store.db.run('INSERT INTO journal (change) VALUES (?)', JSON.stringify(change));
  await finishChanges(store);
}

/** In place of the count of steps done. It is written first, so that no step is tried once the stages have left. */
const GIVEN_UP = -1;

export const hasUnfinishedChanges = ({ db }: Store): boolean => db.count('SELECT count(*) FROM journal') > 0;

/** No original is deleted and the index stays as it was, so the spool is judged anew and `verify` shows what differs. */
async function giveUp({ db, dataDir }: Store, id: number, { steps, filings }: Change): Promise<never> {
  db.run('UPDATE journal SET stepsDone = ? WHERE id = ?', GIVEN_UP, id);
  const folder = await onTree(() => rescueStages(dataDir, `change-${id}`, steps));
  db.run('DELETE FROM journal WHERE id = ?', id);
  const series = filings.map(({ series }) => `${series.caseId} label ${series.label}`).join(' and ');
  throw new BlockedError(
    `A change to ${series || 'the tree'} was given up half way, since a folder went missing or appeared meanwhile. ` +
      `What it had in hand is kept in ${folder} in dataDir, with a note. Run \`shoulderdb verify\`.`,
  );
}

/** Carries every journalled change through from the step that it had reached, then clears the staging area. */
export async function finishChanges(store: Store): Promise<void> {
  const { db, dataDir } = store;
  const rows = db.all<{ id: number; change: string; stepsDone: number }>('SELECT * FROM journal ORDER BY id');
  for (const { id, change, stepsDone } of rows) {
    const parsed = JSON.parse(change) as Change;
    const { steps } = parsed;
    if (stepsDone === GIVEN_UP) await giveUp(store, id, parsed);
    for (const step of steps.slice(stepsDone)) {
      await onTree(() => applyStep(dataDir, step)).catch((error: unknown) => {
        if (!(error instanceof MoveConflict)) throw error;
        if (steps.slice(0, steps.indexOf(step)).some(({ kind }) => kind === 'move')) return giveUp(store, id, parsed);
        // Until something has moved, the change can be dropped and planned anew from the spool.
        db.run('DELETE FROM journal WHERE id = ?', id);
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
