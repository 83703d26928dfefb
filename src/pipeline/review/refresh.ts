// Judges what waits again, as a side effect of a command that was about something else. Nothing is filed by that.
import { groupsAlike } from '../../common/lists.js';
import { hasCause } from '../../scase/causes.js';
import { causeOf } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import type { SeriesKey } from '../../store/index/transfers.js';
import { recoverSpool } from '../../store/spool/recover.js';
import type { Writing } from '../context.js';
import { judgeAgain, judgeStudy } from '../judge/study.js';

const CHANGED = "The patient's cases have changed since this series was held. Accept or discard it.";
const FOUND = 'The index had lost this series, which was waiting in the spool. Accept or discard it.';

export const holdAgain = (context: Writing, series: SeriesKey, holdAll = CHANGED): Promise<void> =>
  judgeAgain({ ...context, holdAll }, series);

/** After a change to the tree, brings the causes and proposals of held stacks up to date. */
export async function refreshHolds(context: Writing, rows: StackRow[], reason = CHANGED): Promise<void> {
  const { store, log } = context;
  for (const [row] of groupsAlike(rows, ({ studyUid, seriesUid }) => [studyUid, seriesUid]) as [StackRow][]) {
    const held = store.stacks
      .ofStudy(row.studyUid)
      .filter((each) => each.seriesUid === row.seriesUid && each.state === 'held');
    // Only filing can show whether these causes are gone.
    if (held.length === 0 || held.some(({ causes }) => hasCause(causes ?? [], 'case-folder', 'failed'))) continue;
    // A study that has new images is judged once it is quiet.
    if (store.instances.ofStudy(row.studyUid).some(({ stackId }) => stackId === null)) continue;
    await holdAgain(context, row, reason).catch((error: unknown) =>
      log.warn(`Series ${row.id} could not be judged again: ${causeOf(error)}`),
    );
  }
}

/** Puts what waited when the index was lost up for review again. What cannot be judged now is left to `serve`. */
export async function relistSpool(context: Writing): Promise<void> {
  const { store, log } = context;
  for (const studyUid of await recoverSpool(store, log)) {
    if (store.transfers.ofStudy(studyUid).some(({ ending }) => ending === null)) continue;
    await judgeStudy({ ...context, holdAll: FOUND }, studyUid).catch((error: unknown) =>
      log.warn(`Images wait in the spool for \`serve\`: ${causeOf(error)}`),
    );
  }
}
