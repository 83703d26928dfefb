import { text, type Dataset } from '../../dicom/dataset.js';
import type { DicomFile } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { Tags } from '../../dicom/tags.js';
import { sameIpp } from '../../scase/ipp.js';
import { describeClass } from '../../scase/labels.js';
import type { Case, SeriesClass } from '../../scase/types.js';
import { hasLabStamp, keptImage, putPatient } from './anonymise.js';
import { codeItem } from './codes.js';
import { put, WINDOW_EXPLANATION } from './ct-image.js';
import { readingsOf, shiftMoment, type Offset } from './dates.js';
import { identifiersOf, NOBODY, type Identifiers } from './identifiers.js';
import { LAB_KEEP_LIST } from './keep-list.js';
import { lastCheck } from './last-check.js';
import { offsetOf, pseudonymOf, uidKeyOf } from './pseudonyms.js';

export interface StrictOptions {
  key: Uint8Array;
  scase: Case;
  label: string;
  seriesClass: SeriesClass | null;
}

const METHOD = [
  'shoulderdb strict profile: keep-list, UIDs remapped',
  'Dates and times shifted, descriptions rewritten',
  'Kept: sex, age, size, weight, intervals; faces not removed',
];
/** From PS3.16 CID 7050. */
const METHOD_CODES = [
  ['113100', 'Basic Application Confidentiality Profile'],
  ['113105', 'Clean Descriptors Option'],
  ['113107', 'Retain Longitudinal Temporal Information Modified Dates Option'],
  ['113108', 'Retain Patient Characteristics Option'],
] as const;

const MOMENTS = [
  [Tags.StudyDate, Tags.StudyTime],
  [Tags.SeriesDate, Tags.SeriesTime],
  [Tags.AcquisitionDate, Tags.AcquisitionTime],
  [Tags.ContentDate, Tags.ContentTime],
] as const;
const SHORTEST_IPP = 4;
const ANY_DAY = '20000101';

/** A filed image has lost its birth date, and an adopted one may state another ID than its folder. */
function identifiersWith(file: DicomFile, { id, ipp, birthDate }: Case): Identifiers {
  const own = identifiersOf(file);
  return { ...own, ids: [...own.ids, id, ipp], birthDates: [...own.birthDates, ...readingsOf(birthDate)] };
}

/** The true dates are then searched for as a birth date is, since a scanner may repeat them in its own values. */
function shiftMoments(image: Dataset, offset: Offset): void {
  const trueDates = [...image].flatMap(([tag, { vr }]) =>
    vr === 'DA' || vr === 'DT' ? text(image, tag).slice(0, 8) || [] : [],
  );
  // A date that has no time of its own must pass midnight with the others. The study's is the same in all its files.
  const anyTime =
    MOMENTS.map(([, time]) => text(image, time)).find(Boolean) ?? text(image, Tags.AcquisitionDateTime).slice(8);
  for (const [dateTag, timeTag] of MOMENTS) {
    const [date, time] = [text(image, dateTag), text(image, timeTag)];
    const moved = shiftMoment(date || ANY_DAY, time || (dateTag === Tags.StudyDate ? '' : anyTime), offset);
    if (date) put(image, dateTag, [moved.date]);
    if (time) put(image, timeTag, [moved.time]);
  }
  const both = text(image, Tags.AcquisitionDateTime);
  if (both) {
    const { date, time } = shiftMoment(both.slice(0, 8), both.slice(8) || anyTime, offset);
    put(image, Tags.AcquisitionDateTime, [both.length > date.length ? date + time : date]);
  }
  lastCheck(image, LAB_KEEP_LIST, { ...NOBODY, birthDates: [...new Set(trueDates)] });
  put(image, Tags.LongitudinalTemporalInformationModified, ['MODIFIED']);
}

/** The last check passes over a number of under six digits, which a short IPP is. Low ones are anybody's series. */
function dropIpp(image: Dataset, { ipp }: Case): void {
  for (const tag of [Tags.SeriesNumber, Tags.AcquisitionNumber])
    if (text(image, tag).length >= SHORTEST_IPP && sameIpp(text(image, tag), ipp)) put(image, tag, []);
}

/** Cleaning is not enough: an adopted file no longer says which name to look for. */
function rewriteDescriptions(image: Dataset, seriesClass: SeriesClass | null): void {
  const series = seriesClass ? `${describeClass(seriesClass)} ${seriesClass.stage}` : 'Unclassified';
  put(image, Tags.StudyDescription, ['Shoulder study']);
  put(image, Tags.SeriesDescription, [series]);
  put(image, Tags.PositionReferenceIndicator, []);
  image.delete(WINDOW_EXPLANATION);
}

function stamp(image: Dataset): void {
  const codes = METHOD_CODES.map(([value, meaning]) => codeItem(value, 'DCM', meaning));
  put(image, Tags.PatientIdentityRemoved, ['YES']);
  put(image, Tags.DeidentificationMethod, [...METHOD]);
  image.set(Tags.DeidentificationMethodCodeSequence, { vr: 'SQ', value: codes });
}

/** For the files of one CT folder, filed or adopted, in slice order: each one's attributes under the strict profile. */
export function strictAnonymiser(options: StrictOptions): (file: DicomFile) => Dataset {
  const { scase, label } = options;
  const key = uidKeyOf(options.key, scase);
  const [pseudonym, offset] = [pseudonymOf(options.key, scase), offsetOf(options.key, scase)];
  const used = new Set<string>();
  let series: string | undefined;

  return (file) => {
    const image = keptImage(file, identifiersWith(file, scase), { key });
    series ??= remapUid(key, `folder ${label} of ${text(image, Tags.SeriesInstanceUID)}`);
    put(image, Tags.SeriesInstanceUID, [series]);
    // Adopted images may share a UID, even between folders, and an archive would keep only one of them.
    if (!hasLabStamp(file.dataset) || used.has(text(image, Tags.SOPInstanceUID))) {
      put(image, Tags.SOPInstanceUID, [remapUid(key, `image ${used.size} of ${series}`)]);
    }
    used.add(text(image, Tags.SOPInstanceUID));
    shiftMoments(image, offset);
    rewriteDescriptions(image, options.seriesClass);
    dropIpp(image, scase);
    stamp(image);
    putPatient(image, pseudonym, pseudonym);
    return image;
  };
}
