import { rekeyTree } from '../../store/tree/open.js';
import type { Node } from '../node.js';

/** Gives up a lost key. False if the key in stateDir is the tree's own. */
export function rekey({ store }: Node, who: string): Promise<boolean> {
  return store.asWriter(async () => {
    const changed = await rekeyTree(store);
    if (changed) store.audit.record(who, 'rekeyed', {});
    return changed;
  });
}
