import { number, text, texts, type Dataset } from '../dicom/dataset.js';
import { isoDate } from '../dicom/dates.js';
import { datasetOf } from '../dicom/dictionary.js';
import { Tags } from '../dicom/tags.js';
import { withAssociation } from '../dimse/client/association.js';
import { find, STUDY_ROOT } from '../dimse/client/query.js';
import { Status } from '../dimse/status.js';
import { ippKey, sameIpp } from '../scase/ipp.js';
import { checkIpp } from './check-ipp.js';
import { badStatus, explaining, missingKey } from './explain.js';
import type { Peer } from './peer.js';

export { BadIppError, checkIpp } from './check-ipp.js';

export interface RemoteSeries {
  uid: string;
  number: number | null;
  modality: string;
  description: string;
  /** Null where the archive does not count. */
  images: number | null;
}

export interface RemoteStudy {
  uid: string;
  /** As the archive spells it. */
  ipp: string;
  patientName: string;
  /** ISO, or '' where unknown. */
  date: string;
  description: string;
  series: RemoteSeries[];
}

/** What an answer must hold in each of these attributes, to be kept. */
type Checks = [keyword: keyof typeof Tags, passes: (value: string) => boolean][];
type Ask = (query: Dataset, checks: Checks) => Promise<Dataset[]>;

/** As a key, an empty UID, a wildcard or a list would match more than was meant. */
const namesOne = (uid: string): boolean => /^[^*?\\]+$/.test(uid);

/** With every value, so that a list never passes for its first entry. */
const wholeValue = (match: Dataset, keyword: keyof typeof Tags): string => texts(match, Tags[keyword]).join('\\');

/** The patient's studies, oldest first. Archives match loosely or ignore keys, so every answer is checked again. */
export async function findStudies(peer: Peer, callingAe: string, ipp: string): Promise<RemoteStudy[]> {
  const wanted = checkIpp(ipp);
  return explaining(peer, callingAe, 'query', () =>
    withAssociation(peer, callingAe, [STUDY_ROOT.find], async (association) => {
      const ask: Ask = async (query, checks) => {
        const matches: Dataset[] = [];
        const { status } = await find(association, STUDY_ROOT, query, (match) => {
          const missing = checks.find(([keyword]) => !match.has(Tags[keyword]));
          if (missing) throw missingKey(peer, missing[0]);
          if (checks.every(([keyword, passes]) => passes(wholeValue(match, keyword)))) matches.push(match);
        });
        if (status !== Status.Success) throw badStatus(peer, callingAe, 'query', status);
        return matches;
      };
      const studies = await studiesOf(ask, wanted);
      for (const study of studies) study.series = await seriesOf(ask, study.uid);
      return studies;
    }),
  );
}

async function studiesOf(ask: Ask, ipp: string): Promise<RemoteStudy[]> {
  const checks: Checks = [
    ['PatientID', (id) => sameIpp(id, ipp)],
    ['StudyInstanceUID', namesOne],
  ];
  const matches: Dataset[] = [];
  for (const spelling of new Set([ipp, ippKey(ipp)])) {
    const query = datasetOf({
      ...characterSetFor(spelling),
      QueryRetrieveLevel: 'STUDY',
      PatientID: spelling,
      PatientName: [],
      StudyInstanceUID: [],
      StudyDate: [],
      StudyDescription: [],
    });
    matches.push(...(await ask(query, checks)));
  }
  const studies = matches.map((match) => ({
    uid: text(match, Tags.StudyInstanceUID),
    ipp: text(match, Tags.PatientID),
    patientName: text(match, Tags.PatientName),
    date: isoDate(text(match, Tags.StudyDate)),
    description: text(match, Tags.StudyDescription),
    series: [],
  }));
  return onePerUid(studies).sort((a, b) => a.date.localeCompare(b.date));
}

async function seriesOf(ask: Ask, studyUid: string): Promise<RemoteSeries[]> {
  const query = datasetOf({
    QueryRetrieveLevel: 'SERIES',
    StudyInstanceUID: studyUid,
    SeriesInstanceUID: [],
    SeriesNumber: [],
    Modality: [],
    SeriesDescription: [],
    NumberOfSeriesRelatedInstances: [],
  });
  const matches = await ask(query, [
    ['StudyInstanceUID', (uid) => uid === studyUid],
    ['SeriesInstanceUID', namesOne],
  ]);
  const series = matches.map((match) => ({
    uid: text(match, Tags.SeriesInstanceUID),
    number: number(match, Tags.SeriesNumber),
    modality: text(match, Tags.Modality),
    description: text(match, Tags.SeriesDescription),
    // A listed series has images, so 0 only means that the archive did not count them.
    images: number(match, Tags.NumberOfSeriesRelatedInstances) || null,
  }));
  return onePerUid(series).sort((a, b) => (a.number ?? 0) - (b.number ?? 0));
}

function onePerUid<T extends { uid: string }>(found: T[]): T[] {
  return [...new Map(found.map((one) => [one.uid, one])).values()];
}

/** The plainest character set that holds the text, since the plainest is the most widely understood. */
function characterSetFor(value: string): { SpecificCharacterSet?: string } {
  if (/^[ -~]*$/.test(value)) return {};
  return { SpecificCharacterSet: /^[ -ÿ]*$/.test(value) ? 'ISO_IR 100' : 'ISO_IR 192' };
}
