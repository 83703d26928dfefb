import { setImmediate } from 'node:timers/promises';
import { DicomError } from '../../dicom/error.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import type { Slice } from './stack.js';

/** Leaves out the files that are not DICOM, or are cut off. */
export async function readableSlices(paths: string[]): Promise<Slice[]> {
  const slices: Slice[] = [];
  for (const path of paths) {
    try {
      slices.push({ path, header: headerOf(await readDicom(path)) });
    } catch (error) {
      if (!(error instanceof DicomError)) throw error;
    }
    // A long series must not hold up the event loop.
    await setImmediate();
  }
  return slices;
}
