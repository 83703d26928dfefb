import type { Store } from '../../store/store.js';
import { finishChanges } from '../../store/tree/journal.js';
import { listTree } from '../../store/tree/listing.js';
import { MARKER_FILE, readMarker } from '../../store/tree/marker.js';
import { RESCUED } from '../../store/tree/rescue.js';
import { namesIn } from '../../store/tree/survey.js';
import { WORKBOOK_PATH } from '../../store/workbook/rows.js';
import { checkCase, NOT_INDEXED, orUnreadable } from './case.js';
import { Checksums } from './checksums.js';
import { fault, type Fault } from './fault.js';
import { checkSpool } from './spool.js';
import { checkWorkbook } from './workbook.js';

export interface Verification {
  cases: number;
  series: number;
  /** The series that have no checksums. */
  adopted: number;
  faults: Fault[];
}

async function checkMarker({ dataDir, settings }: Store): Promise<Fault[]> {
  if ((await readMarker(dataDir)) || !settings.get('tree')) return [];
  return [fault('missing', MARKER_FILE, 'The tree was not checked. Mount the share, or correct dataDir.')];
}

async function unindexedCases({ dataDir, cases }: Store): Promise<Fault[]> {
  const { cases: folders, misnamed } = await listTree(dataDir);
  const unknown = folders.flatMap(({ id, path }) => {
    const known = cases.get(id)?.path;
    return known === path ? [] : fault('stray', path, known ? `The index has ${id} in ${known}.` : NOT_INDEXED);
  });
  return [...unknown, ...misnamed.map((path) => fault('stray', path, 'It is not named <SCase>-<IPP>. Rename it.'))];
}

async function rescuedChanges({ dataDir }: Store): Promise<Fault[]> {
  const names = await namesIn(`${dataDir}/${RESCUED}`);
  return names.map((name) =>
    fault('stray', `${RESCUED}/${name}`, 'A change was given up half way. Read what-happened.txt in it.'),
  );
}

/** What looks like a fault may be a change under way, so it counts only if it is still there while no one writes. */
async function confirmed(store: Store, check: () => Promise<Fault[]>): Promise<Fault[]> {
  if ((await check()).length === 0) return [];
  return store.asWriter(async () => {
    // A change that cannot be finished shows in the faults that it leaves.
    await finishChanges(store).catch(() => undefined);
    return check();
  });
}

/** Compares tree, readmes, workbook, spool and index. Other processes may go on filing. */
export async function verify(
  { store }: { store: Store },
  progress: (done: number, total: number) => void = () => undefined,
): Promise<Verification> {
  const faults = await orUnreadable(MARKER_FILE, checkMarker(store));
  const cases = faults.length === 0 ? store.cases.all() : null;
  if (cases) {
    for (const [done, { id }] of cases.entries()) {
      progress(done, cases.length);
      const sums = new Checksums();
      faults.push(...(await confirmed(store, () => checkCase(store, id, sums))));
    }
    faults.push(...(await confirmed(store, () => orUnreadable('.', unindexedCases(store)))));
    faults.push(...(await orUnreadable(RESCUED, rescuedChanges(store))));
    faults.push(...(await confirmed(store, () => orUnreadable(WORKBOOK_PATH, checkWorkbook(store)))));
  }
  const spool = (await checkSpool(store)).length > 0 ? await store.asWriter(() => checkSpool(store)) : [];
  const series = cases ? store.cases.allSeries() : [];
  const adopted = series.filter((row) => row.adopted).length;
  return { cases: cases?.length ?? 0, series: series.length, adopted, faults: [...faults, ...spool] };
}
