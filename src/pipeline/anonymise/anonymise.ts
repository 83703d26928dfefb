import { elementsOf, text, type Dataset, type Tag } from '../../dicom/dataset.js';
import { headerOf } from '../../dicom/read-header.js';
import type { DicomFile } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { Tags } from '../../dicom/tags.js';
import { derivationIn, isPlain, overruled, stampOf, type Ruling } from '../classify/derivation.js';
import { withoutIdentifiers } from './clean-text.js';
import { completeCtImage, put } from './ct-image.js';
import { ageOf, readingsOf } from './dates.js';
import { identifiersOf, type Identifiers } from './identifiers.js';
import { LAB_KEEP_LIST } from './keep-list.js';
import { keep } from './keep.js';
import { IdentityLeakError, lastCheck } from './last-check.js';
import { fitText } from './values.js';

export { IdentityLeakError };

export interface AnonymiseOptions {
  /** The secret under which UIDs are remapped. */
  key: Uint8Array;
  patientName: string;
  patientId: string;
  ruling?: Ruling;
  /** The site's own words, which may stay in any text. */
  keepWords?: string[];
}

const LAB_METHOD = [
  'shoulderdb lab profile: keep-list, UIDs remapped',
  'Kept: patient ID, initials, sex, age, size, weight',
  'Kept: dates and times of the scan, known words of descriptions',
];
const SCAN_DATES = [Tags.StudyDate, Tags.SeriesDate, Tags.AcquisitionDate, Tags.ContentDate];
const SCASE_ID = /^[PN]\d+/;
const BEYOND_LATIN_1 = /[^ -\xff]/;

/** A missing UID is derived from what the slices that should share it have in common. */
function putUids(image: Dataset, source: Dataset, key: Uint8Array): void {
  const of = (...tags: Tag[]): string => tags.map((tag) => text(source, tag)).join('\\');
  const visit = of(Tags.StudyDate) ? of(Tags.StudyDate, Tags.StudyTime, Tags.StudyID) : of(Tags.SeriesInstanceUID);
  const study = of(Tags.StudyInstanceUID) || `study of ${of(Tags.PatientID)} ${visit}`;
  const series = of(Tags.SeriesInstanceUID) || `series ${of(Tags.SeriesNumber)} of ${study}`;
  const frame = of(Tags.FrameOfReferenceUID) || `frame of ${series}`;
  const instance = of(Tags.SOPInstanceUID) || `image ${of(Tags.InstanceNumber)} of ${series}`;
  put(image, Tags.StudyInstanceUID, [remapUid(key, study)]);
  put(image, Tags.SeriesInstanceUID, [remapUid(key, series)]);
  put(image, Tags.FrameOfReferenceUID, [remapUid(key, frame)]);
  put(image, Tags.SOPInstanceUID, [remapUid(key, instance)]);
}

function putAge(image: Dataset, source: Dataset): void {
  const [birthDate] = readingsOf(text(source, Tags.PatientBirthDate));
  const scanDate = SCAN_DATES.map((tag) => text(image, tag)).find(Boolean);
  const age = ageOf(text(source, Tags.PatientAge), birthDate, scanDate);
  if (age) put(image, Tags.PatientAge, [age]);
}

/** The SCase ID and the IPP may stand in the new name, whatever they resemble. Initials are too short to count. */
function checkNewName({ patientName, patientId }: AnonymiseOptions, identifiers: Identifiers): void {
  const allowed = patientId.match(/[a-z\d]+/gi) ?? ([] as string[]);
  const rest = allowed.reduce((name, word) => name.replace(word, ' '), patientName.replace(SCASE_ID, ''));
  const words = rest.match(/\p{L}{4,}|\d+/gu)?.join(' ') ?? '';
  if (withoutIdentifiers(words, identifiers) !== words) throw new IdentityLeakError(Tags.PatientName);
}

/** Latin-1 wherever it is enough, since older readers know no UTF-8. */
function characterSetOf(image: Dataset): string {
  for (const [, { vr, value }] of elementsOf(image)) {
    const isText = vr === 'LO' || vr === 'SH' || vr === 'PN';
    if (isText && BEYOND_LATIN_1.test((value as string[]).join())) return 'ISO_IR 192';
  }
  return 'ISO_IR 100';
}

/**
 * The attributes that told what an image is may be dropped or rewritten, so it is said in our own words. A plain CT needs
 * that only where what is kept of its header would be read otherwise.
 */
function putDerivation(image: Dataset, file: DicomFile, ruling?: Ruling): void {
  const derivation = overruled(derivationIn(headerOf(file)), ruling);
  if (!isPlain(derivation) || !isPlain(derivationIn(headerOf({ ...file, dataset: image }))))
    put(image, Tags.DerivationDescription, [stampOf(derivation)]);
  // Without a Rescale Type, a CT image is in Hounsfield units. US stands for unspecified.
  if (derivation.map && !text(image, Tags.RescaleType)) put(image, Tags.RescaleType, ['US']);
}

/** What both profiles start from: the keep-list's attributes, searched for the identifiers, as a valid CT Image. */
export function keptImage(
  file: DicomFile,
  identifiers: Identifiers,
  { key, ruling, keepWords }: Pick<AnonymiseOptions, 'key' | 'ruling' | 'keepWords'>,
): Dataset {
  const image = keep(file.dataset, LAB_KEEP_LIST, key);
  lastCheck(image, LAB_KEEP_LIST, identifiers, keepWords);
  completeCtImage(image, file);
  putDerivation(image, file, ruling);
  putUids(image, file.dataset, key);
  putAge(image, file.dataset);
  return image;
}

/** The last step of a profile, since the character set depends on all the text. */
export function putPatient(image: Dataset, name: string, id: string): void {
  put(image, Tags.PatientName, [fitText(name, 'PN')]);
  put(image, Tags.PatientID, [fitText(id, 'LO')]);
  put(image, Tags.SpecificCharacterSet, [characterSetOf(image)]);
}

export const hasLabStamp = (dataset: Dataset): boolean => text(dataset, Tags.DeidentificationMethod) === LAB_METHOD[0];

/** The file's attributes under the lab profile, to be encoded with the pixels that readPixels gives. */
export function anonymise(file: DicomFile, options: AnonymiseOptions): Dataset {
  const identifiers = identifiersOf(file);
  const image = keptImage(file, identifiers, options);
  checkNewName(options, identifiers);
  put(image, Tags.PatientIdentityRemoved, ['NO']);
  put(image, Tags.DeidentificationMethod, [...LAB_METHOD]);
  putPatient(image, options.patientName, options.patientId);
  return image;
}
