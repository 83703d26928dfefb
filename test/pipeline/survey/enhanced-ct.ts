import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { ctImage } from '../../../src/demo/ct-image.js';
import { datasetOf, type Attributes } from '../../../src/dicom/dictionary.js';
import { SopClass } from '../../../src/dicom/uids.js';
import { encodeFile } from '../../../src/dicom/write.js';
import { scratch } from '../../support/scratch.js';

const SIZE = 48;
const group = (attributes: Attributes) => [datasetOf(attributes)];

export const pixelsAt = (z: number) => Int16Array.from({ length: SIZE * SIZE }, (_, at) => 1064 + Number(at === z));

/** A sharp right shoulder with a frame at each height. Side, kernel and geometry are only in its functional groups. */
export function writeEnhanced(z: number[], attributes: Attributes = {}) {
  const dataset = ctImage({
    SOPClassUID: SopClass.EnhancedCtImage,
    SOPInstanceUID: `2.25.90${z[0]}`,
    StudyInstanceUID: '2.25.1',
    SeriesInstanceUID: '2.25.5',
    FrameOfReferenceUID: '2.25.6',
    PatientID: '700100',
    PatientName: 'Jeudessai^Tiphaine',
    PatientBirthDate: '19520417',
    StudyDate: '20240312',
    SeriesDescription: 'EPAULE',
    Rows: SIZE,
    Columns: SIZE,
    NumberOfFrames: z.length,
    SharedFunctionalGroupsSequence: group({
      PixelMeasuresSequence: group({ PixelSpacing: [1, 1], SliceThickness: 2 }),
      PlaneOrientationSequence: group({ ImageOrientationPatient: [1, 0, 0, 0, 1, 0] }),
      PixelValueTransformationSequence: group({ RescaleIntercept: -1024, RescaleSlope: 1, RescaleType: 'HU' }),
      CTImageFrameTypeSequence: group({ FrameType: ['ORIGINAL', 'PRIMARY', 'VOLUME', 'NONE'] }),
      CTReconstructionSequence: group({ ConvolutionKernel: 'BONE' }),
      FrameAnatomySequence: group({ FrameLaterality: 'R' }),
    }),
    PerFrameFunctionalGroupsSequence: z.flatMap((height) =>
      group({
        PlanePositionSequence: group({ ImagePositionPatient: [-24, -24, height] }),
        FrameContentSequence: group({ FrameAcquisitionDateTime: '20240312101500+0100' }),
      }),
    ),
    ...attributes,
  });
  const file = path.join(scratch(), 'enhanced.dcm');
  writeFileSync(file, Buffer.concat(encodeFile(dataset, Int16Array.from(z.flatMap((at) => [...pixelsAt(at)])))));
  return file;
}
