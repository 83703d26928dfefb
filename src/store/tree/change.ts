import type { AuditAction } from '../audit.js';
import type { CaseRow, SeriesEntry } from '../index/cases.js';
import type { Store } from '../store.js';
import { queueWorkbookEdit } from '../workbook/queue.js';
import type { Step } from './steps.js';

/** What leaves the index. `ipp`: the patient has no case left, so pulls forget them too. */
export interface Drop {
  series?: number;
  case?: string;
  ipp?: string;
}

/** The records that a removal takes along, by the source's UIDs. */
export interface Forgetting {
  /** The studies whose pulls go. */
  studyUids: string[];
  /** The series that are owed no images any more. */
  owedTo: string[];
}

/** A change to tree and index that happens in full or not at all. */
export interface Change {
  who: string;
  steps: Step[];
  filings: { scase: CaseRow; series: SeriesEntry; replaces: number | null }[];
  /** The spooled originals that the change makes needless. */
  spends: number[];
  /** The folder of kept originals that they go to. Without it they are deleted. */
  keptIn?: string | null;
  /** The folders of kept originals that go for good. */
  erases?: string[];
  drops?: Drop | Drop[];
  forgets?: Forgetting;
  /** The case whose side an operator changed. */
  newSide?: string;
  /** For the audit log, where the change is no plain filing. */
  record?: { action: AuditAction; what: Record<string, unknown> };
}

function recordDrop(store: Store, drop: Drop): void {
  const { cases, jobs, studies } = store;
  if (drop.series !== undefined) {
    cases.deleteSeries(drop.series);
    queueWorkbookEdit(store, { kind: 'inventory' });
  }
  if (drop.case) {
    queueWorkbookEdit(store, { kind: 'removed', caseId: drop.case, ipp: cases.get(drop.case)?.ipp });
    cases.delete(drop.case);
  }
  if (drop.ipp) for (const table of [jobs, studies]) table.forgetPatient(drop.ipp);
}

function forget({ jobs, studies, losses, settings }: Store, { studyUids, owedTo }: Forgetting): void {
  for (const studyUid of studyUids) {
    jobs.forgetStudy(studyUid);
    studies.forgetAsking(studyUid);
  }
  losses.forgetSeries(owedTo);
  settings.set('unscrubbed', 'yes');
}

/** Tells the index, the workbook's queue and the audit log of a change that was made. */
export function recordChange(store: Store, change: Change): void {
  const { who, filings, spends, keptIn, drops, forgets, newSide, record } = change;
  const { cases, instances, audit } = store;
  for (const { scase, series, replaces } of filings) {
    cases.save(scase);
    cases.saveSeries(series, replaces);
    queueWorkbookEdit(store, { kind: 'filed', caseId: scase.id });
    const { caseId, label, slices } = series;
    if (!record) audit.record(who, 'filed', { case: caseId, label, slices, merged: replaces !== null });
  }
  if (newSide) queueWorkbookEdit(store, { kind: 'side', caseId: newSide });
  for (const drop of [drops ?? []].flat()) recordDrop(store, drop);
  if (record) audit.record(who, record.action, record.what);
  instances.markForDeletion(spends, keptIn);
  if (forgets) forget(store, forgets);
}
