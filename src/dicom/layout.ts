import { number, text, type Dataset } from './dataset.js';
import { DicomError } from './error.js';
import { MAX_IMAGE_SIDE } from './limits.js';
import { Tags } from './tags.js';
import { SopClass, syntaxOf } from './uids.js';
import type { PixelData } from './walker.js';

const STANDARD_STORAGE = '1.2.840.10008.5.1.4.1.1.';
const PIXEL_DATA_PROVIDER_URL = 0x00287fe0;

/** What the header says of the pixel data. */
export interface Layout {
  rows: number;
  columns: number;
  frames: number;
  samplesPerPixel: number;
  photometric: string;
  planarConfiguration: number;
  bitsAllocated: number;
  bitsStored: number;
  highBit: number;
  signed: boolean;
}

export function layoutOf(dataset: Dataset): Layout {
  const count = (tag: number): number => Math.max(0, Math.trunc(number(dataset, tag) ?? 0));
  const bitsAllocated = count(Tags.BitsAllocated);
  const bitsStored = Math.min(count(Tags.BitsStored) || bitsAllocated, bitsAllocated);
  return {
    rows: count(Tags.Rows),
    columns: count(Tags.Columns),
    frames: count(Tags.NumberOfFrames) || 1,
    samplesPerPixel: count(Tags.SamplesPerPixel) || 1,
    photometric: text(dataset, Tags.PhotometricInterpretation),
    planarConfiguration: count(Tags.PlanarConfiguration),
    bitsAllocated,
    bitsStored,
    highBit: count(Tags.HighBit),
    signed: count(Tags.PixelRepresentation) === 1,
  };
}

/** Of one native frame. A fraction where single bits do not fill the last byte. */
export function frameBytes({ rows, columns, samplesPerPixel, photometric, bitsAllocated }: Layout): number {
  const samples = photometric.endsWith('_422') ? 2 : samplesPerPixel;
  return (rows * columns * samples * bitsAllocated) / 8;
}

function promisesPixels(dataset: Dataset): boolean {
  const sopClass = text(dataset, Tags.SOPClassUID);
  const isImage = sopClass.startsWith(STANDARD_STORAGE) && sopClass !== SopClass.MrSpectroscopy;
  return isImage && number(dataset, Tags.Rows) !== null && !dataset.has(PIXEL_DATA_PROVIDER_URL);
}

/** Throws unless the object holds all the pixels that its header declares. */
export function checkPixelData(dataset: Dataset, pixelData: PixelData | null, transferSyntax: string): void {
  if (!pixelData) {
    if (promisesPixels(dataset)) throw new DicomError('The image is cut off: it ends before its pixel data');
    return;
  }
  const layout = layoutOf(dataset);
  if (Math.max(layout.rows, layout.columns) > MAX_IMAGE_SIDE) {
    throw new DicomError(`The image has more rows or columns than the limit of ${MAX_IMAGE_SIDE}`);
  }
  if (!pixelData.fragments) {
    const declared = Math.ceil(frameBytes(layout) * layout.frames);
    if (pixelData.length >= declared) return;
    throw new DicomError(`The pixel data is shorter than declared: ${pixelData.length} of ${declared} bytes`);
  }
  // Video syntaxes, which we do not list, put many frames in one fragment.
  if (syntaxOf(transferSyntax) && pixelData.fragments.length - 1 < layout.frames) {
    throw new DicomError('The pixel data is shorter than declared: it has fewer fragments than frames');
  }
}
