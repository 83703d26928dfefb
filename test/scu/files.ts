import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { datasetOf } from '../../src/dicom/dictionary.js';
import { randomUid, SopClass } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';
import { scratch } from '../support/scratch.js';

const SIZE = 64;

/** A small CT series on disk. Any attribute may be set or replaced. */
export function writeSeries(images: number, attributes: Parameters<typeof datasetOf>[0] = {}) {
  const folder = scratch();
  const shared = {
    SpecificCharacterSet: 'ISO_IR 100',
    SOPClassUID: SopClass.CtImage,
    PatientID: '123',
    PatientName: 'Müller^Zoé',
    StudyInstanceUID: randomUid(),
    StudyDate: '20240131',
    StudyDescription: 'Épaule gauche',
    SeriesInstanceUID: randomUid(),
    SeriesNumber: 1,
    Modality: 'CT',
    SamplesPerPixel: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    Rows: SIZE,
    Columns: SIZE,
    BitsAllocated: 16,
    BitsStored: 16,
    HighBit: 15,
    PixelRepresentation: 0,
    ...attributes,
  };
  const sopUids = Array.from({ length: images }, () => randomUid());
  const paths = sopUids.map((SOPInstanceUID, i) => {
    const file = path.join(folder, `${i}.dcm`);
    const pixels = Uint16Array.from({ length: SIZE * SIZE }, (_, at) => at + i);
    writeFileSync(file, Buffer.concat(encodeFile(datasetOf({ ...shared, SOPInstanceUID }), pixels)));
    return file;
  });
  return { paths, sopUids, studyUid: String(shared.StudyInstanceUID), uid: String(shared.SeriesInstanceUID) };
}
