// The search, for slices that lie in files.
import { readDicom, type DicomFile } from '../../dicom/read.js';
import type { Slice } from '../stacks/stack.js';
import { readValues, scanOf, type Scan } from '../volume/scan.js';
import { captureSignsIn } from './capture.js';
import { findDrawn, type Drawn, type DrawnOptions } from './drawn.js';

type Open = (index: number) => Promise<DicomFile>;

/** A map's values at the precision that they have, since whole units would hide its text. Null where they are whole. */
export function finerScanOf(slices: Slice[], open: Open = (index) => readDicom(slices[index]!.path)): Scan | null {
  const stepOf = ({ header }: Slice): number => Math.min(1, Math.abs(header.rescaleSlope) || 1);
  if (slices.every((slice) => stepOf(slice) === 1)) return null;
  return { ...scanOf(slices), read: async (index) => readValues(await open(index), stepOf(slices[index]!)) };
}

export async function hasCaptureSigns(slices: Slice[], signal?: AbortSignal): Promise<boolean> {
  for (const { path } of slices) {
    signal?.throwIfAborted();
    if (captureSignsIn((await readDicom(path)).dataset).length > 0) return true;
  }
  return false;
}

export async function findDrawnIn(slices: Slice[], { signal, wary }: DrawnOptions): Promise<Drawn | null> {
  return findDrawn(finerScanOf(slices) ?? scanOf(slices), {
    signal,
    wary: wary || (await hasCaptureSigns(slices, signal)),
  });
}
