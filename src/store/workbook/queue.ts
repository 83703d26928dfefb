// Filing only notes what the workbook and the inventory must be told, so neither can hold it up.
import { causeOf } from '../errors.js';
import type { Store } from '../store.js';
import type { WorkbookEdit } from './edits.js';
import { writeInventory } from './inventory.js';

/** The last entry that the inventory has seen, so that it is not made again and again while the workbook is open. */
const inventoried = new Map<string, number>();

export function queueWorkbookEdit(store: Store, entry: WorkbookEdit): void {
  store.db.run('INSERT INTO bookkeeping (entry) VALUES (?)', JSON.stringify(entry));
}

export function queuedWorkbookEdits(store: Store): WorkbookEdit[] {
  return store.db
    .column<string>('SELECT entry FROM bookkeeping ORDER BY id')
    .map((entry) => JSON.parse(entry) as WorkbookEdit);
}

const failureOf = (file: string, work: Promise<void>): Promise<string | null> =>
  work.then(
    () => null,
    (error: unknown) => `${file} is behind: ${causeOf(error)}. It is updated once that is put right.`,
  );

/** Returns why a file is behind. Telling an entry twice, after a crash, does no harm. */
async function catchUp(store: Store): Promise<string | null> {
  const last = store.db.count('SELECT max(id) FROM bookkeeping');
  if (last === 0) return null;
  const entries = queuedWorkbookEdits(store);
  const { updateWorkbook } = await import('./update.js');
  const workbook = await failureOf('SCaseImport.xlsx', updateWorkbook(store, entries));
  const inventory =
    inventoried.get(store.stateDir) === last ? null : await failureOf('CTinventory.csv', writeInventory(store));
  if (!inventory) inventoried.set(store.stateDir, last);
  if (!workbook) {
    store.db.transaction(() => {
      store.db.run('DELETE FROM bookkeeping WHERE id <= ?', last);
      // Such an entry holds the IPP, and may have waited since long after its case went.
      if (entries.some(({ kind }) => kind === 'removed')) store.settings.set('unscrubbed', 'yes');
      if (inventory) queueWorkbookEdit(store, { kind: 'inventory' });
    });
  }
  return [workbook, inventory].filter(Boolean).join(' ') || null;
}

/** The caller is the tree's writer. Never throws: the setting `bookkeeping` says why a file is behind. */
export async function applyWorkbookEdits(store: Store): Promise<void> {
  try {
    store.settings.set('bookkeeping', await catchUp(store));
  } catch {
    // The index itself failed, so it cannot take the reason. The entries stay for the next call.
  }
}
