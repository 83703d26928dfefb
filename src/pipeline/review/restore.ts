import { groupBy } from '../../common/lists.js';
import type { Cause } from '../../scase/causes.js';
import type { StackEntry, StackRow } from '../../store/index/stacks.js';
import type { Kept } from '../../store/originals.js';
import type { Store } from '../../store/store.js';
import { writing, type Pipeline } from '../context.js';
import { judgeAgain } from '../judge/study.js';
import { GoneError, stackRow } from './waiting.js';

const TAKEN_BACK: Cause = {
  kind: 'taken-back',
  text: 'An operator took back the decision on this series. Accept or discard it.',
};

/** Puts kept originals back in the spool as one held stack, with what was known of how they came. Gives its ID. */
export async function bringBack(store: Store, kept: [Kept, ...Kept[]]): Promise<number> {
  const { spool, originals, stacks, transfers, studies } = store;
  const { stackId, entry, wish, listed } = kept.at(-1)!;
  const files = kept.flatMap(({ name, instances }) =>
    instances.map((instance) => ({ instance, path: originals.pathOf(name, instance.file) })),
  );
  const doubts = kept.flatMap((each) => each.entry.causes ?? []).filter(({ kind }) => kind === 'any-version');
  const doubted = new Set(doubts.length > 0 ? kept.flatMap((each) => each.entry.guessed ?? []) : []);
  const held: StackEntry = {
    ...entry,
    state: 'held',
    causes: [TAKEN_BACK, ...doubts.slice(0, 1)],
    reason: TAKEN_BACK.text,
    extendsSeries: [],
    borrowed: [],
    versionOf: [],
    lackedByOther: [],
  };
  let id = 0;
  await spool.addCopies(files, (instanceIds) => {
    const guessed = instanceIds.filter((_, n) => doubted.has(files[n]!.instance.id));
    // After a lost index, another stack may have the ID.
    id = stacks.save(stackId !== null && !stacks.get(stackId) ? stackId : null, { ...held, guessed }, instanceIds);
    transfers.restore(kept.at(-1)!.deliveries);
    studies.restoreWish(entry.studyUid, wish);
    if (listed !== null && studies.listed(entry) === null) studies.list(entry, listed);
  });
  return id;
}

/** The discarded stacks whose originals are still kept, by the ID that each had. Late slices are kept apart from the rest. */
export async function discardedIn({ originals }: Store): Promise<Map<number, [Kept, ...Kept[]]>> {
  const discarded = (await originals.all()).filter(
    ({ filedStack, stackId }) => filedStack === null && stackId !== null,
  );
  const byId = groupBy(discarded, ({ stackId }) => stackId!);
  // After a lost index, an ID may have been used twice. It stands for the later series until that is restored.
  return new Map(
    [...byId].map(([id, same]) => [
      id,
      same.filter(({ entry }) => entry.seriesUid === same.at(-1)!.entry.seriesUid) as [Kept, ...Kept[]],
    ]),
  );
}

/** Makes a discarded stack wait again. Null if its images turn out to be filed or waiting already. */
export function restoreStack(pipeline: Pipeline, discardedId: number, who: string): Promise<StackRow | null> {
  return writing(pipeline, async (context) => {
    const { store } = context;
    const kept = (await discardedIn(store)).get(discardedId);
    if (!kept) {
      throw new GoneError(
        `No discarded series ${discardedId} is kept. \`review list --discarded\` shows those that are; have any other sent again.`,
      );
    }
    const id = await bringBack(store, kept);
    store.audit.record(who, 'restored', { stack: id, slices: stackRow(store, id).slices });
    for (const { name } of kept) store.originals.drop(name);
    await judgeAgain(context, kept[0].entry);
    return store.stacks.get(id) ?? null;
  });
}
