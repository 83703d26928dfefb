// A person's look at what the node filed unattended.
import path from 'node:path';
import { AUTOMATIC, type Writing } from '../pipeline/context.js';
import { replaceSeriesFile } from '../pipeline/filing/steps.js';
import type { FilingRecord } from '../scase/types.js';
import { onCase } from '../store/errors.js';
import type { SeriesRow } from '../store/index/cases.js';
import { commitChange } from '../store/tree/journal.js';
import { decisionIn, readSeriesFile } from '../store/tree/series-file.js';
import { createStage, sealStage } from '../store/tree/staging.js';
import { requireWritable } from '../store/tree/writable.js';

/** To amend an unattended filing is to check it. */
export function amendedDecision(former: FilingRecord, who: string, isChanged: boolean): FilingRecord {
  const decision = { ...decisionIn(former), decidedBy: who };
  if (former.decidedBy !== AUTOMATIC && !former.verdict) return decision;
  return { ...decision, checkedBy: who, verdict: isChanged ? 'corrected' : (former.verdict ?? 'confirmed') };
}

/** Records in series.json that a person agrees with the node, or takes that back. */
export async function checkSeries({ store }: Writing, row: SeriesRow, confirmed: boolean, who: string): Promise<void> {
  const scase = store.cases.of(row);
  const place = `${scase.path}/${row.folder}`;
  const former = row.adopted ? null : await onCase([scase.id], () => readSeriesFile(path.join(store.dataDir, place)));
  if (former?.decidedBy !== AUTOMATIC)
    throw new Error(
      `A person decided on ${scase.id} label ${row.label}, so there is nothing to confirm. Amend it if it is wrong.`,
    );
  await requireWritable(store.dataDir, scase);
  const file = {
    ...former,
    checkedBy: confirmed ? who : undefined,
    verdict: confirmed ? ('confirmed' as const) : undefined,
  };
  const stage = await createStage(store.dataDir);
  await sealStage(path.join(store.dataDir, stage), file);
  await commitChange(store, {
    ...{ who, steps: replaceSeriesFile(place, stage), spends: [] },
    filings: [{ scase, series: { ...row, decision: decisionIn(file) }, replaces: row.id }],
    record: { action: 'checked', what: { case: scase.id, label: row.label, confirmed } },
  });
}
