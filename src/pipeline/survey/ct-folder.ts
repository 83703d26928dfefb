import { readableSlices } from '../../imaging/stacks/readable-slices.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { sliceFilesOf } from '../../store/tree/listing.js';
/** The readable slices of a CT folder in the tree. */
export const slicesInCtFolder = async (ctFolder: string): Promise<Slice[]> =>
  readableSlices(await sliceFilesOf(ctFolder));
