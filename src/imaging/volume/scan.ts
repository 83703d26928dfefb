import type { Plane } from '../../dicom/geometry.js';
import { readPixels } from '../../dicom/pixels.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import type { Slice } from '../stacks/stack.js';

/** A stack as the classifier sees it: geometry and Hounsfield values, and no header. */
export interface Scan {
  rows: number;
  columns: number;
  /** In file order, which runs along the slice normal one way or the other. */
  planes: Plane[];
  /** One slice's Hounsfield values, row by row. */
  read(index: number): Promise<Int16Array>;
}

export async function readHounsfield(source: string | DicomFile): Promise<Int16Array> {
  const file = typeof source === 'string' ? await readDicom(source) : source;
  const { rescaleSlope, rescaleIntercept } = headerOf(file);
  const stored = await readPixels(file);
  const values = new Int16Array(stored.buffer, stored.byteOffset, stored.length);
  if (stored instanceof Int16Array && rescaleSlope === 1 && rescaleIntercept === 0) return values;
  for (let at = 0; at < stored.length; at++) {
    const value = stored[at]! * rescaleSlope + rescaleIntercept;
    values[at] = value > 32_767 ? 32_767 : value < -32_768 ? -32_768 : value;
  }
  return values;
}

/** The slices must have a place in space. */
export function scanOf(
  slices: Slice[],
  open = (index: number): Promise<DicomFile> => readDicom(slices[index]!.path),
): Scan {
  const { rows, columns } = slices[0]!.header;
  return {
    rows,
    columns,
    planes: slices.map(({ header }) => header.plane!),
    read: async (index) => readHounsfield(await open(index)),
  };
}
