import { hasCause, type Cause } from '../../scase/causes.js';
import { sameIpp } from '../../scase/ipp.js';
import { causeOf } from '../../store/errors.js';
import { entryIn, type StackEntry, type StackRow } from '../../store/index/stacks.js';
import type { Store } from '../../store/store.js';
import { loggable } from '../anonymise/clean-text.js';
import { writing, type Pipeline } from '../context.js';
import { keepOriginals } from '../filing/keep-originals.js';
import { judgeAgain } from '../judge/study.js';
import { refreshHolds } from './refresh.js';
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

const OTHER_PATIENT_GONE = "The other patient's images in this study were discarded. Accept or discard this series.";

const MAY_BE_OTHERS: Cause = {
  kind: 'any-version',
  text: 'These slices had been joined by a guess to a version that was discarded, and may be of the other one. Have that sent whole, or accept or discard them.',
};

/** Slices that were only guessed to be a version's, and that the other one lacks, wait on as a stack of their own. */
function spareGuessed(store: Store, row: StackRow): boolean {
  const own = store.instances.ofStack(row.id).map(({ id }) => id);
  const guessed = own.filter((id) => row.lackedByOther?.includes(id));
  if (guessed.length === 0 || guessed.length === own.length) return false;
  const { studyUid, seriesUid, ipp, description, modality, date, fileable, initials } = row;
  const entry: StackEntry = {
    ...{ studyUid, seriesUid, ipp, description, modality, date, fileable, initials, guessed },
    ...{ state: 'held', reason: MAY_BE_OTHERS.text, causes: [MAY_BE_OTHERS], breaks: [] },
    ...{ findings: null, fingerprint: '', proposal: null, extendsSeries: [], borrowed: [] },
  };
  store.stacks.save(null, entry, guessed);
  return true;
}

/** Keeps its originals for `review restore`. The caller is the writer. Gives what was discarded, and whether slices stay. */
export async function discardRow(
  pipeline: Pipeline,
  whole: StackRow,
  who: string,
): Promise<{ row: StackRow; leavesSlices: boolean }> {
  const { store, log } = pipeline;
  const lent = new Set(store.instances.ofStack(whole.id).map(({ id }) => id));
  for (const other of versionsBeside(store, whole))
    if (other.borrowed.some((id) => lent.has(id))) await makeWhole(store, other);
  const leavesSlices = spareGuessed(store, whole);
  const row = stackRow(store, whole.id);
  const ids = store.instances.ofStack(row.id).map(({ id }) => id);
  const entry = { ...entryIn(row), borrowed: [] };
  dropStack(
    store,
    row,
    'discarded',
    who,
    await keepOriginals(pipeline, { filedStack: null, stackId: row.id, entry }, ids),
  );
  log.info(`Discarded series ${row.id}: ${ids.length} image(s).`);
  return { row, leavesSlices };
}

/** Needs neither the tree nor the key, so a spool can be cleared while they are away. */
export async function discardStack(pipeline: Pipeline, id: number, who: string): Promise<StackRow> {
  const { store, log } = pipeline;
  const { row, leavesSlices } = await store.asWriter(async () => {
    const discarded = await discardRow(pipeline, stackRow(store, id), who);
    await store.spool.sweep();
    return discarded;
  });
  if (leavesSlices || versionsBeside(store, row).length > 0) {
    await writing(pipeline, (context) => judgeAgain(context, row)).catch((error: unknown) =>
      log.warn(`The other version of series ${id} stays held: ${causeOf(error)}`),
    );
  }
  const doubted = store.stacks
    .ofStudy(row.studyUid)
    .filter(({ causes, ipp }) => !sameIpp(ipp, row.ipp) && hasCause(causes ?? [], 'two-patients'));
  if (doubted.length > 0) {
    await writing(pipeline, (context) => refreshHolds(context, doubted, OTHER_PATIENT_GONE)).catch((error: unknown) =>
      log.warn(`The other patient's series stay as they were held: ${causeOf(error)}`),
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
    await store.audit.keyOldEntries(loggable);
    const kept = (await discardedIn(store)).get(id) ?? [];
    const slices = discarded?.slices ?? kept.flatMap(({ instances }) => instances).length;
    store.audit.record(who, 'erased', { stack: id, slices });
    for (const { name } of kept) store.originals.drop(name);
    return slices;
  });
  store.db.purge();
  return images;
}
