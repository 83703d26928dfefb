import type { Dataset } from '../dicom/dataset.js';
import { datasetOf, type Attributes } from '../dicom/dictionary.js';
import { randomUid, SopClass } from '../dicom/uids.js';

/** What a CT Image needs besides its patient, study, series and plane. Pixels are signed Hounsfield values. */
const COMMON: Attributes = {
  SpecificCharacterSet: 'ISO_IR 192',
  SOPClassUID: SopClass.CtImage,
  Modality: 'CT',
  ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
  AccessionNumber: [],
  ReferringPhysicianName: [],
  StudyID: '1',
  StudyTime: '093000',
  // The maker decides what a kernel's name means, so it has to be a real one.
  Manufacturer: 'GE MEDICAL SYSTEMS',
  ManufacturerModelName: 'Generated',
  PatientPosition: 'HFS',
  PositionReferenceIndicator: [],
  KVP: 120,
  XRayTubeCurrent: 200,
  AcquisitionNumber: 1,
  ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
  SamplesPerPixel: 1,
  PhotometricInterpretation: 'MONOCHROME2',
  BitsAllocated: 16,
  BitsStored: 16,
  HighBit: 15,
  PixelRepresentation: 1,
  RescaleIntercept: 0,
  RescaleSlope: 1,
};

/** The header of one CT image, under a new SOP Instance UID. An attribute set to `undefined` is left out. */
export function ctImage(attributes: Attributes): Dataset {
  const all = Object.entries({ ...COMMON, SOPInstanceUID: randomUid(), ...attributes });
  return datasetOf(Object.fromEntries(all.filter(([, value]) => value !== undefined)));
}
