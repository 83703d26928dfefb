import { causeOf } from '../../store/errors.js';
import { entryIn, type StackRow } from '../../store/index/stacks.js';
import type { Store } from '../../store/store.js';
import { writing, type Pipeline } from '../context.js';
import { keepOriginals } from '../filing/keep-originals.js';
import { judgeAgain } from '../judge/study.js';
import { discardedIn } from './restore.js';
import { makeWhole, stackRow, versionsBeside } from './waiting.js';

/** Takes a stack out of the spool, on record. The caller is the writer. */
export function dropStack(
  store: Store,
  row: StackRow,
  action: 'discarded' | 'expired',
  who: string,
  keptIn: string | null = null,
): void {
  const { id, studyUid, seriesUid, slices, reason } = row;
  store.db.transaction(() => {
    store.audit.record(who, action, { stack: id, studyUid, seriesUid, slices, reason });
    if (action === 'discarded') store.studies.noteDiscard(studyUid);
    store.instances.markForDeletion(
      store.instances.ofStack(id).map((instance) => instance.id),
      keptIn,
    );
  });
}

/** Keeps its originals for `review restore`. The caller is the writer. */
export async function discardRow(pipeline: Pipeline, row: StackRow, who: string): Promise<void> {
  const { store, log } = pipeline;
  const ids = store.instances.ofStack(row.id).map(({ id }) => id);
  for (const other of versionsBeside(store, row))
    if (other.borrowed.some((id) => ids.includes(id))) await makeWhole(store, other);
  const entry = { ...entryIn(row), borrowed: [] };
  dropStack(
    store,
    row,
    'discarded',
    who,
    await keepOriginals(pipeline, { filedStack: null, stackId: row.id, entry }, ids),
  );
  log.info(`Discarded series ${row.id}: ${ids.length} image(s).`);
}

/** Needs neither the tree nor the key, so a spool can be cleared while they are away. */
export async function discardStack(pipeline: Pipeline, id: number, who: string): Promise<StackRow> {
  const { store, log } = pipeline;
  const row = await store.asWriter(async () => {
    const found = stackRow(store, id);
    await discardRow(pipeline, found, who);
    await store.spool.sweep();
    return found;
  });
  if (versionsBeside(store, row).length > 0) {
    await writing(pipeline, (context) => judgeAgain(context, row)).catch((error: unknown) =>
      log.warn(`The other version of series ${id} stays held: ${causeOf(error)}`),
    );
  }
  return row;
}

/** Discards a stack if it still waits, and deletes its kept originals. Gives the number of images. */
export async function eraseStack(pipeline: Pipeline, id: number, who: string): Promise<number> {
  const { store } = pipeline;
  const discarded =
    store.stacks.get(id) || !(await discardedIn(store)).has(id) ? await discardStack(pipeline, id, who) : null;
  const images = await store.asWriter(async () => {
    await store.audit.keyOldEntries();
    const kept = (await discardedIn(store)).get(id) ?? [];
    const slices = discarded?.slices ?? kept.flatMap(({ instances }) => instances).length;
    store.audit.record(who, 'erased', { stack: id, slices });
    for (const { name } of kept) store.originals.drop(name);
    return slices;
  });
  store.db.purge();
  return images;
}
