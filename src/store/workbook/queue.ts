// Filing only notes what the workbook and the inventory must be told, so neither can hold it up.
import { causeOf } from '../errors.js';
import type { Store } from '../store.js';
import { writeInventory } from './inventory.js';

export type BookEntry =
  /** Adds the case's row if it has none, and fills its empty cells. */
  | { kind: 'filed'; caseId: string }
  /** An operator changed the side, which overwrites the cell. */
  | { kind: 'side'; caseId: string }
  /** `ipp` tells the case's row from another patient's under the same ID. */
  | { kind: 'removed'; caseId: string; ipp?: string }
  /** Every other entry implies this one. */
  | { kind: 'inventory' };

/** The last entry that the inventory has seen, so that it is not made again and again while the workbook is open. */
const inventoried = new Map<string, number>();

export function noteForBooks(store: Store, entry: BookEntry): void {
  store.db.run('INSERT INTO bookkeeping (entry) VALUES (?)', JSON.stringify(entry));
}

export function pendingBooks(store: Store): BookEntry[] {
  return store.db
    .column<string>('SELECT entry FROM bookkeeping ORDER BY id')
    .map((entry) => JSON.parse(entry) as BookEntry);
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
  const entries = pendingBooks(store);
  const { updateWorkbook } = await import('./update.js');
  const workbook = await failureOf('SCaseImport.xlsx', updateWorkbook(store, entries));
  const inventory =
    inventoried.get(store.stateDir) === last ? null : await failureOf('CTinventory.csv', writeInventory(store));
  if (!inventory) inventoried.set(store.stateDir, last);
  if (!workbook) {
    store.db.transaction(() => {
      store.db.run('DELETE FROM bookkeeping WHERE id <= ?', last);
      if (inventory) noteForBooks(store, { kind: 'inventory' });
    });
  }
  return [workbook, inventory].filter(Boolean).join(' ') || null;
}

/** The caller is the tree's writer. Never throws: the setting `bookkeeping` says why a file is behind. */
export async function updateBooks(store: Store): Promise<void> {
  try {
    store.settings.set('bookkeeping', await catchUp(store));
  } catch {
    // The index itself failed, so it cannot take the reason. The entries stay for the next call.
  }
}
