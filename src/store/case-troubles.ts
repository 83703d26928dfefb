import type { Store } from './store.js';
import { stuckChanges } from './tree/journal.js';

/** Why series wait for the folders of their cases. Each text names its case by ID. */
export function caseTroubles(store: Store): string[] {
  const causes = store.stacks.heldFor('case-folder').flatMap((row) => row.causes ?? []);
  return [
    ...new Set([
      ...stuckChanges(store).map(({ trouble }) => trouble.message),
      ...causes.filter(({ kind }) => kind === 'case-folder').map(({ text }) => text),
    ]),
  ];
}
