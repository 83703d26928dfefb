import { text, type Dataset } from '../../dicom/dataset.js';
import type { DicomFile } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { describeClass } from '../../scase/labels.js';
import type { Case, SeriesClass } from '../../scase/types.js';
import { hasLabStamp, keptImage, putPatient } from './anonymise.js';
import { put } from './ct-image.js';
import { readingsOf, shiftDate } from './dates.js';
import { identifiersOf, type Identifiers } from './identifiers.js';
import { LAB_KEEP_LIST } from './keep-list.js';
import { lastCheck } from './last-check.js';
import { dateOffsetOf, pseudonymOf, uidKeyOf } from './pseudonyms.js';
import { remapUid } from './uids.js';

export interface StrictOptions {
  key: Uint8Array;
  scase: Case;
  label: string;
  seriesClass: SeriesClass | null;
}

const METHOD = [
  'shoulderdb strict profile: keep-list, UIDs remapped',
  'Dates shifted, descriptions rewritten, faces not removed',
  'Kept: sex, age, size, weight, times of day',
];
/** From PS3.16 CID 7050. */
const METHOD_CODES = [
  ['113100', 'Basic Application Confidentiality Profile'],
  ['113105', 'Clean Descriptors Option'],
  ['113107', 'Retain Longitudinal Temporal Information Modified Dates Option'],
  ['113108', 'Retain Patient Characteristics Option'],
] as const;

/** A filed image has lost its birth date, and an adopted one may state another ID than its folder. */
function identifiersWith(file: DicomFile, { ipp, birthDate }: Case): Identifiers {
  const own = identifiersOf(file);
  return { ...own, ids: [...own.ids, ipp], birthDates: [...own.birthDates, ...readingsOf(birthDate)] };
}

/** The true dates are then searched for as a birth date is, since a scanner may repeat them in its own text. */
function shiftDates(image: Dataset, days: number): void {
  const trueDates = new Set<string>();
  for (const [tag, { vr }] of image) {
    const value = vr === 'DA' || vr === 'DT' ? text(image, tag) : '';
    if (!value) continue;
    trueDates.add(value.slice(0, 8));
    put(image, tag, [shiftDate(value, days)]);
  }
  lastCheck(image, LAB_KEEP_LIST, { names: [], ids: [], places: [], birthDates: [...trueDates] });
  put(image, Tags.LongitudinalTemporalInformationModified, ['MODIFIED']);
}

/** Cleaning is not enough: an adopted file no longer says which name to look for. */
function rewriteDescriptions(image: Dataset, seriesClass: SeriesClass | null): void {
  const series = seriesClass ? `${describeClass(seriesClass)} ${seriesClass.stage}` : 'Unclassified';
  put(image, Tags.StudyDescription, ['Shoulder study']);
  put(image, Tags.SeriesDescription, [series]);
  put(image, Tags.PositionReferenceIndicator, []);
}

function stamp(image: Dataset): void {
  const codes = METHOD_CODES.map(([value, meaning]) => {
    const code: Dataset = new Map();
    put(code, Tags.CodeValue, [value]);
    put(code, Tags.CodingSchemeDesignator, ['DCM']);
    put(code, Tags.CodeMeaning, [meaning]);
    return code;
  });
  put(image, Tags.PatientIdentityRemoved, ['YES']);
  put(image, Tags.DeidentificationMethod, [...METHOD]);
  image.set(Tags.DeidentificationMethodCodeSequence, { vr: 'SQ', value: codes });
}

/** For the files of one CT folder, filed or adopted, in slice order: each one's attributes under the strict profile. */
export function strictAnonymiser(options: StrictOptions): (file: DicomFile) => Dataset {
  const { scase, label } = options;
  const key = uidKeyOf(options.key, scase);
  const [pseudonym, days] = [pseudonymOf(options.key, scase), dateOffsetOf(options.key, scase)];
  const used = new Set<string>();
  let series: string | undefined;

  return (file) => {
    const image = keptImage(file, key, identifiersWith(file, scase));
    series ??= remapUid(key, `folder ${label} of ${text(image, Tags.SeriesInstanceUID)}`);
    put(image, Tags.SeriesInstanceUID, [series]);
    // Adopted images may share a UID, even between folders, and an archive would keep only one of them.
    if (!hasLabStamp(file.dataset) || used.has(text(image, Tags.SOPInstanceUID))) {
      put(image, Tags.SOPInstanceUID, [remapUid(key, `image ${used.size} of ${series}`)]);
    }
    used.add(text(image, Tags.SOPInstanceUID));
    shiftDates(image, days);
    rewriteDescriptions(image, options.seriesClass);
    stamp(image);
    putPatient(image, pseudonym, pseudonym);
    return image;
  };
}
