import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ctImage } from '../../src/demo/ct-image.js';
import type { Attributes } from '../../src/dicom/dictionary.js';
import { randomUid } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';

const SIZE = 48;

export interface SeriesOptions {
  ipp?: string;
  name?: string;
  birthDate?: string;
  sex?: string;
  studyDate?: string;
  studyUid?: string;
  seriesUid?: string;
  description?: string;
  kernel?: string;
  /** One slice at each height, in this order. */
  z?: number[];
  /** Another seed gives other pixels under the same UIDs. */
  seed?: number;
  /** For every slice, or by slice. `undefined` leaves an attribute out. */
  attributes?: Attributes | ((index: number, z: number) => Attributes);
}

/** Evenly spaced heights, for the option `z`. */
export const steps = (count: number, from = 0, step = 2) => Array.from({ length: count }, (_, n) => from + n * step);

const uidFrom = (text: string) => `2.25.${BigInt(`0x${createHash('md5').update(text).digest('hex')}`)}`;

/** Flat soft tissue, with a faint first row that tells the slice from every other. */
function pixelsFor(label: string) {
  const pixels = new Int16Array(SIZE * SIZE).fill(40);
  pixels.set([...createHash('sha256').update(label).digest()].map((byte) => 36 + (byte % 8)));
  return pixels;
}

/**
 * A tiny featureless series, which the stand-in takes to show what its headers say. By default it is a sharp right
 * shoulder of 32 slices, filed as P1-700100_JT-bone. SOP Instance UIDs follow from the series UID and the index.
 */
export function writeSeries(folder: string, options: SeriesOptions = {}): string[] {
  const { studyUid = randomUid(), seriesUid = randomUid(), studyDate = '20240312', attributes, seed = 0 } = options;
  mkdirSync(folder, { recursive: true });
  return (options.z ?? steps(32)).map((z, index) => {
    const sopUid = uidFrom(`${seriesUid} ${index}`);
    const dataset = ctImage({
      PatientID: options.ipp ?? '700100',
      PatientName: options.name ?? 'Jeudessai^Tiphaine',
      PatientBirthDate: options.birthDate ?? '19520417',
      PatientSex: options.sex ?? 'F',
      StudyDate: studyDate,
      AcquisitionDate: studyDate,
      StudyInstanceUID: studyUid,
      SeriesInstanceUID: seriesUid,
      FrameOfReferenceUID: uidFrom(studyUid),
      SOPInstanceUID: sopUid,
      SeriesNumber: 2,
      SeriesDescription: options.description ?? 'EPAULE DROITE',
      ConvolutionKernel: options.kernel ?? 'BONE',
      Laterality: [],
      InstanceNumber: index + 1,
      ImagePositionPatient: [-24, -24, z],
      SliceThickness: 2,
      PixelSpacing: [1, 1],
      Rows: SIZE,
      Columns: SIZE,
      ...(typeof attributes === 'function' ? attributes(index, z) : attributes),
    });
    const file = path.join(folder, `${sopUid}.dcm`);
    writeFileSync(file, Buffer.concat(encodeFile(dataset, pixelsFor(`${sopUid} ${seed}`))));
    return file;
  });
}
