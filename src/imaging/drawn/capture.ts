import type { Dataset } from '../../dicom/dataset.js';
import { Tags } from '../../dicom/tags.js';

/** Attributes of the Secondary Capture modules. A scanner has no cause to put them in a CT image. */
const CAPTURE_KEYWORDS = [
  'ConversionType',
  'SecondaryCaptureDeviceID',
  'DateOfSecondaryCapture',
  'TimeOfSecondaryCapture',
  'SecondaryCaptureDeviceManufacturer',
  'SecondaryCaptureDeviceManufacturerModelName',
  'SecondaryCaptureDeviceSoftwareVersions',
] as const;

/** The keywords of the attributes which say that an image has been through a screen or a converter. */
export function captureSignsIn(dataset: Dataset): string[] {
  return CAPTURE_KEYWORDS.filter((keyword) => dataset.get(Tags[keyword])?.value.length);
}

export const describeCaptureSigns = (keywords: string[]): string =>
  `Its header has attributes of a screen capture: ${keywords.join(', ')}.`;
