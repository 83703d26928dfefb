import { text, texts, type Dataset, type Tag } from '../../dicom/dataset.js';
import { decimalString } from '../../dicom/dictionary.js';
import { distance, dot, normalOf } from '../../dicom/geometry.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { Tags } from '../../dicom/tags.js';
import { put } from '../../pipeline/anonymise/ct-image.js';
import { fitText } from '../../pipeline/anonymise/values.js';
import type { Subject } from '../subject.js';

/** True of one source slice, or of the source's grid, and so of no resampled slice. */
const STALE: Tag[] = [
  [Tags.AcquisitionTime, Tags.AcquisitionDateTime, Tags.ContentDate, Tags.ContentTime],
  [Tags.ReferencedImageSequence, Tags.SourceImageSequence, Tags.IrradiationEventUID],
  [Tags.GantryDetectorTilt, Tags.ReconstructionDiameter, Tags.SpatialResolution],
  [Tags.DataCollectionCenterPatient, Tags.ReconstructionTargetCenterPatient],
  [Tags.ExposureTime, Tags.XRayTubeCurrent, Tags.Exposure, Tags.ExposureInuAs, Tags.CTDIvol],
  [Tags.CTDIPhantomTypeCodeSequence, Tags.CTAdditionalXRaySourceSequence],
  [Tags.WaterEquivalentDiameter, Tags.WaterEquivalentDiameterCalculationMethodCodeSequence],
  [Tags.PixelPaddingValue, Tags.PixelPaddingRangeLimit],
].flat();

export const decimals = (...values: number[]): string[] => values.map((value) => String(Number(value.toFixed(8))));

/** The attributes of each slice of a resampled scan, from those of one de-identified slice of its source. */
export function derivedImages(source: Dataset, { key, scan, stack }: Subject): (index: number) => Dataset {
  const { rows, columns, planes } = scan;
  const [first, second] = [planes[0]!, planes[1]];
  const step = decimals(second ? distance(first.position, second.position) : stack.geometry.stepMm);
  const grid = JSON.stringify([rows, columns, planes.length, first, step]);
  const series = remapUid(key, `${text(source, Tags.SeriesInstanceUID)} on ${grid}`);

  // What the source says of its own making is still true, and only a computed image has anything to say.
  const earlier = texts(source, Tags.DerivationDescription);
  const flavours = earlier.length > 0 ? texts(source, Tags.ImageType).slice(3) : [];

  const shared = new Map([...source].filter(([tag]) => !STALE.includes(tag)));
  const values: [Tag, string[] | number[]][] = [
    [Tags.ImageType, ['DERIVED', 'SECONDARY', 'AXIAL', ...flavours]],
    [Tags.DerivationDescription, [[...earlier, 'Resampled to a regular, untilted grid'].join('; ')]],
    [Tags.SeriesDescription, [fitText(`${text(source, Tags.SeriesDescription)} resampled`, 'LO')]],
    [Tags.SeriesInstanceUID, [series]],
    [Tags.AcquisitionNumber, []],
    [Tags.ImageOrientationPatient, decimals(...first.rowDirection, ...first.columnDirection)],
    [Tags.PixelSpacing, decimals(...first.spacing)],
    [Tags.SliceThickness, step],
    [Tags.SpacingBetweenSlices, step],
    [Tags.Rows, [rows]],
    [Tags.Columns, [columns]],
    [Tags.BitsStored, [16]],
    [Tags.HighBit, [15]],
    [Tags.PixelRepresentation, [1]],
    [Tags.RescaleIntercept, ['0']],
    [Tags.RescaleSlope, [decimalString(scan.scale?.step ?? 1)]],
    [Tags.RescaleType, [scan.scale ? text(source, Tags.RescaleType) : 'HU']],
  ];
  for (const [tag, value] of values) put(shared, tag, value);

  return (index) => {
    const image = new Map(shared);
    const { position } = planes[index]!;
    put(image, Tags.SOPInstanceUID, [remapUid(key, `image ${index} of ${series}`)]);
    put(image, Tags.InstanceNumber, [String(index + 1)]);
    put(image, Tags.ImagePositionPatient, decimals(...position));
    put(image, Tags.SliceLocation, decimals(dot(position, normalOf(first))));
    return image;
  };
}
