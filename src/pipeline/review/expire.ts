import { remapUid } from '../../dicom/remap-uid.js';
import type { StackRow } from '../../store/index/stacks.js';
import type { Store } from '../../store/store.js';
import { AUTOMATIC, type Writing } from '../context.js';
import { dropStack } from './discard.js';

const DAY_MS = 86_400_000;

/** Late slices start the wait again. Until they are judged it has not begun, since they may complete the stack. */
function restingSince({ instances, transfers }: Store, row: StackRow): number {
  if (instances.ofStudy(row.studyUid).some(({ stackId }) => stackId === null)) return Infinity;
  const deliveries = transfers.ofStudy(row.studyUid).filter(({ seriesUid }) => seriesUid === row.seriesUid);
  return Math.max(row.since, deliveries.at(-1)?.lastAt ?? 0);
}

/** Deletes what has been set aside for `keepDays`. A CT stack stays while no one has dealt with its study. */
export function expireSetAside({ store, tree, intake, log }: Writing, now: number): void {
  for (const row of store.stacks.all()) {
    if (row.state !== 'set-aside' || now - restingSince(store, row) < intake.keepDays * DAY_MS) continue;
    const dealtWith =
      store.studies.hadDiscard(row.studyUid) || store.cases.seriesOfStudy(remapUid(tree.key, row.studyUid)).length > 0;
    if (row.fileable && !dealtWith) continue;
    dropStack(store, row, 'expired', AUTOMATIC);
    log.info(`Series ${row.id} expired after ${intake.keepDays} days set aside.`);
  }
}
