// What the place of a file says about it.
import { isWithin, partsBelow, partsOf } from '../common/paths.js';
import { wishOfPath } from '../scase/source-path.js';
import type { Wish } from '../scase/types.js';

export interface OwnFolders {
  state: string;
  tree: string;
  /** It lies in the state, but holds what people have sent to be imported. */
  uploads: string;
}

/** A filed copy has other UIDs than its original, and would be filed a second time. */
export function isOwnFile(file: string, { state, tree, uploads }: OwnFolders): boolean {
  if (isWithin(file, state)) return !isWithin(file, uploads);
  return /^[PN]\/\d+\//.test(partsBelow(file, tree)?.join('/') ?? '');
}

/** What the folders and zips around a file ask for. `root` is the path that the operator gave. */
export const wishOfFile = (file: string, root: string): Wish =>
  wishOfPath(partsOf(file).slice(0, -1), Math.max(0, partsOf(root).length - 1));
