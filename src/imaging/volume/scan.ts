import type { Plane } from '../../dicom/geometry.js';
import { declaredPadding } from '../../dicom/padding.js';
import { readPixels } from '../../dicom/pixels.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import type { Slice } from '../stacks/stack.js';
import { paddingIn } from './padding.js';
import { OUTSIDE } from './volume.js';

/** A stack as the classifier sees it: geometry and Hounsfield values, and no header. */
export interface Scan {
  rows: number;
  columns: number;
  /** In file order, which runs along the slice normal one way or the other. */
  planes: Plane[];
  /** Only of a map that is exported: what one count of its values is worth, and the value of empty space. */
  scale?: { step: number; empty: number };
  /** One slice's Hounsfield values, row by row. Declared padding is `OUTSIDE`. */
  read(index: number): Promise<Int16Array>;
}

const clamped = (value: number): number => (value > 32_767 ? 32_767 : value < -32_768 ? -32_768 : value);

/** Rescaled values, counted in steps of `step`. `padded` gives a pixel that was not imaged its value. */
export async function readValues(file: DicomFile, step = 1, padded?: (own: number) => number): Promise<Int16Array> {
  const { rescaleSlope: slope, rescaleIntercept: intercept, columns } = headerOf(file);
  const stored = await readPixels(file);
  const declared = declaredPadding(file.dataset);
  const padding = declared ? paddingIn({ pixels: stored, columns, slope, intercept }, declared) : [];
  const values = new Int16Array(stored.buffer, stored.byteOffset, stored.length);
  if (step !== 1) {
    for (let at = 0; at < stored.length; at++)
      values[at] = clamped(Math.round((stored[at]! * slope + intercept) / step));
  } else if (!(stored instanceof Int16Array && slope === 1 && intercept === 0)) {
    for (let at = 0; at < stored.length; at++) values[at] = clamped(stored[at]! * slope + intercept);
  }
  for (const [from, to] of padding) {
    if (padded) for (let at = from; at < to; at++) values[at] = padded(values[at]!);
    else values.fill(OUTSIDE, from, to);
  }
  return values;
}

export async function readHounsfield(source: string | DicomFile): Promise<Int16Array> {
  return readValues(typeof source === 'string' ? await readDicom(source) : source);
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
