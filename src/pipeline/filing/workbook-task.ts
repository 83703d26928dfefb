import { Store } from '../../store/store.js';
import { applyWorkbookEdits } from '../../store/workbook/queue.js';

/** Rewriting a workbook of thousands of rows would hold up the network. The caller is the tree's writer. */
export async function workbook({ stateDir, dataDir }: Pick<Store, 'stateDir' | 'dataDir'>): Promise<void> {
  const store = new Store(stateDir, dataDir);
  try {
    await applyWorkbookEdits(store);
  } finally {
    store.close();
  }
}
