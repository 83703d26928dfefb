import { number, text, texts, type Dataset } from '../../dicom/dataset.js';
import { layoutOf } from '../../dicom/layout.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { Tags } from '../../dicom/tags.js';
import { cutPixels } from '../../imaging/crop/cut.js';
import { AIR_HU } from '../../imaging/volume/hounsfield.js';
import { put } from '../../pipeline/anonymise/ct-image.js';
import { fitText } from '../../pipeline/anonymise/values.js';
import type { Crop } from '../crop.js';
import { describeCrop } from '../notices.js';
import type { Subject } from '../subject.js';
import { decimals } from './derived.js';

/** True of the whole field only. */
const STALE = [Tags.ReconstructionDiameter, Tags.ReconstructionTargetCenterPatient];

/** Makes a de-identified image, resampled or not, one of a series of its own that says what was done. */
export function markCropped(image: Dataset, { key }: Subject, crop: Crop, index: number): void {
  const { side, cut } = crop;
  const box = JSON.stringify([side, cut.slices, cut.rows, cut.columns]);
  const series = remapUid(key, `${text(image, Tags.SeriesInstanceUID)} cropped to ${box}`);
  put(image, Tags.SeriesInstanceUID, [series]);
  put(image, Tags.SOPInstanceUID, [remapUid(key, `image ${index} of ${series}`)]);
  put(image, Tags.InstanceNumber, [String(index + 1)]);
  put(image, Tags.ImageType, ['DERIVED', 'SECONDARY', ...texts(image, Tags.ImageType).slice(2)]);
  put(image, Tags.SeriesDescription, [fitText(`Cropped ${side}: ${text(image, Tags.SeriesDescription)}`, 'LO')]);
  put(image, Tags.DerivationDescription, [
    [...texts(image, Tags.DerivationDescription), describeCrop(crop)].join('; '),
  ]);
  // Whether either may be there at all depends on the body part, which the profile has settled.
  for (const tag of [Tags.Laterality, Tags.ImageLaterality])
    if (image.has(tag)) put(image, tag, [side === 'left' ? 'L' : 'R']);
  for (const tag of STALE) image.delete(tag);
}

/** The stored value that comes nearest to empty space. */
function blankOf(image: Dataset, empty: number): number {
  const { bitsStored, signed } = layoutOf(image);
  const stored = (empty - (number(image, Tags.RescaleIntercept) ?? 0)) / (number(image, Tags.RescaleSlope) || 1);
  const lowest = signed ? -(2 ** (bitsStored - 1)) : 0;
  return Math.max(lowest, Math.min(lowest + 2 ** bitsStored - 1, Math.round(stored)));
}

/** Gives the stored pixels that are kept of a source slice, and puts their size and place in its attributes. */
export function cutImage<P extends Int16Array | Uint16Array>(
  image: Dataset,
  pixels: P,
  { scan }: Subject,
  { cut }: Crop,
  index: number,
): P {
  const blank = blankOf(image, scan.scale?.empty ?? AIR_HU);
  const kept = cutPixels(cut, index, { pixels, stride: layoutOf(image).columns, blank });
  put(image, Tags.Rows, [scan.rows]);
  put(image, Tags.Columns, [scan.columns]);
  put(image, Tags.ImagePositionPatient, decimals(...cut.planes[index]!.position));
  return kept;
}
