import { caseTroubles } from '../../store/case-troubles.js';
import { DAMAGED_INDEX } from '../../store/errors.js';
import type { Store } from '../../store/store.js';

import { listTree } from '../../store/tree/listing.js';
import { MARKER_FILE, readMarker } from '../../store/tree/marker.js';
import { hadTree, withOpenTree } from '../../store/tree/open.js';
import { leftOfChanges, RESCUED } from '../../store/tree/rescue.js';
import { GUARD, unerasedStages } from '../../store/tree/staging.js';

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

async function checkMarker(store: Store): Promise<Fault[]> {
  if ((await readMarker(store.dataDir)) || !(await hadTree(store))) return [];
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

async function halfMadeChanges({ dataDir }: Store): Promise<Fault[]> {
  const unerased = (await unerasedStages(dataDir)).map((place) =>
    fault('stray', place, '`remove` could not erase all of it. Erase it by hand.'),
  );
  const halfMade = (await leftOfChanges(dataDir)).map((place) =>
    fault(
      'stray',
      place,
      place.startsWith(RESCUED)
        ? 'A change was given up half way. Read what-happened.txt in it.'
        : `A change is not finished. Run \`verify\` with the stateDir that began it. If its index is lost, read ${place}${GUARD}.`,
    ),
  );
  return [...halfMade, ...unerased];
}

/** The troubles that series have met, where looking at the folder did not show them. */
function troublesMet(store: Store, found: Fault[]): Fault[] {
  return caseTroubles(store)
    .filter((trouble) => !found.some(({ message }) => trouble.startsWith(message)))
    .map((trouble) => fault('unwritable', '.', trouble));
}

/** What looks like a fault may be a change under way, so it counts only if it is still there while no one writes. */
async function confirmed(store: Store, check: () => Promise<Fault[]>): Promise<Fault[]> {
  if ((await check()).length === 0) return [];
  return store.asWriter(async () =>
    // A tree that cannot be opened is checked as it stands. One that has no marker yet does not get one here.
    (await readMarker(store.dataDir)) ? withOpenTree(store, check).catch(check) : check(),
  );
}

/** Compares tree, readmes, workbook, spool and index. Other processes may go on filing. */
export async function verify(
  { store }: { store: Store },
  progress: (done: number, total: number) => void = () => undefined,
): Promise<Verification> {
  if (!store.db.isSound())
    return { cases: 0, series: 0, adopted: 0, faults: [fault('unreadable', 'index.sqlite', DAMAGED_INDEX)] };
  const faults = await orUnreadable(MARKER_FILE, checkMarker(store));
  const cases = faults.length === 0 ? store.cases.all() : null;
  if (cases) {
    for (const [done, { id }] of cases.entries()) {
      progress(done, cases.length);
      const sums = new Checksums();
      faults.push(...(await confirmed(store, () => checkCase(store, id, sums))));
    }
    faults.push(...(await confirmed(store, () => orUnreadable('.', unindexedCases(store)))));
    faults.push(...(await confirmed(store, () => orUnreadable(RESCUED, halfMadeChanges(store)))));
    faults.push(...troublesMet(store, faults));
    faults.push(...(await confirmed(store, () => orUnreadable(WORKBOOK_PATH, checkWorkbook(store)))));
  }
  const spool = (await checkSpool(store)).length > 0 ? await store.asWriter(() => checkSpool(store)) : [];
  const series = cases ? store.cases.allSeries() : [];
  const adopted = series.filter((row) => row.adopted).length;
  return { cases: cases?.length ?? 0, series: series.length, adopted, faults: [...faults, ...spool] };
}
