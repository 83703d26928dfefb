import { remapUid } from './anonymise/uids.js';
import { AUTOMATIC, type Writing } from './context.js';
import { dropStack } from './review.js';

const DAY_MS = 86_400_000;

/** Deletes what has been set aside for `keepDays`. A CT stack stays while no one has dealt with its study. */
export function expireSetAside({ store, tree, intake, log }: Writing, now: number): void {
  for (const row of store.stacks.all()) {
    if (row.state !== 'set-aside' || now - row.since < intake.keepDays * DAY_MS) continue;
    const dealtWith =
      store.studies.hadDiscard(row.studyUid) || store.cases.seriesOfStudy(remapUid(tree.key, row.studyUid)).length > 0;
    if (row.fileable && !dealtWith) continue;
    dropStack(store, row, 'expired', AUTOMATIC);
    log.info(`Series ${row.id} expired after ${intake.keepDays} days set aside.`);
  }
}
