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

/** When a set-aside stack goes. Infinity for a CT stack while no one has dealt with its study. */
export function expiryOf({ store, intake }: Pick<Writing, 'store' | 'intake'>, key: Uint8Array, row: StackRow): number {
  const dealtWith =
    store.studies.hadDiscard(row.studyUid) || store.cases.seriesOfStudy(remapUid(key, row.studyUid)).length > 0;
  return row.fileable && !dealtWith ? Infinity : restingSince(store, row) + intake.keepDays * DAY_MS;
}

/** Deletes what has been set aside for `keepDays`. */
export function expireSetAside(context: Writing, now: number): void {
  const { store, tree, intake, log } = context;
  for (const row of store.stacks.all()) {
    if (row.state !== 'set-aside' || now < expiryOf(context, tree.key, row)) continue;
    dropStack(store, row, 'expired', AUTOMATIC);
    log.info(`Series ${row.id} expired after ${intake.keepDays} days set aside.`);
  }
}
