import type { Decided } from '../../store/originals.js';
import { namesIn } from '../../store/tree/survey.js';
import type { Pipeline } from '../context.js';

/** Makes a place for the originals of a decision, for `intake.undoDays`. Null where they are to be deleted at once. */
export async function keepOriginals(
  { store, intake }: Pick<Pipeline, 'store' | 'intake'>,
  decision: Pick<Decided, 'filedStack' | 'stackId' | 'entry'>,
  instanceIds: number[],
): Promise<string | null> {
  if (intake.undoDays === 0) return null;
  const { entry } = decision;
  const { instances, transfers, studies, originals, spool } = store;
  const present = new Set(await namesIn(spool.folder));
  return originals.open({
    ...decision,
    instances: instances.withIds(instanceIds).filter(({ file }) => present.has(file)),
    ...{ deliveries: transfers.ofSeries(entry), wish: studies.wish(entry.studyUid), listed: studies.listed(entry) },
  });
}
