import { number, text, texts, type Dataset } from '../dicom/dataset.js';
import { isoDate } from '../dicom/dates.js';
import { datasetOf, type Attributes } from '../dicom/dictionary.js';
import { Tags } from '../dicom/tags.js';
import { withAssociation, type Association } from '../dimse/client/association.js';
import { find } from '../dimse/client/query.js';
import { Status } from '../dimse/status.js';
import { ippKey, sameIpp } from '../scase/ipp.js';
import { checkIpp } from './check-ipp.js';
import { badStatus, explaining, missingKey } from './explain.js';
import { modelFor, modelsOf, parentKeys, textKeys, type Peer } from './peer.js';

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

interface Asking {
  ask(keys: Attributes, checks: Checks): Promise<Dataset[]>;
  /** The keys that name a study, for the levels below it. */
  parents(study: RemoteStudy): Attributes;
}

/** As a key, an empty UID, a wildcard or a list would match more than was meant. */
const namesOne = (uid: string): boolean => /^[^*?\\]+$/.test(uid);

/** With every value, so that a list never passes for its first entry. */
const wholeValue = (match: Dataset, keyword: keyof typeof Tags): string => texts(match, Tags[keyword]).join('\\');

/** Archives match loosely or ignore keys, so every answer is checked again. */
function asking<T>(
  peer: Peer,
  callingAe: string,
  signal: AbortSignal | undefined,
  work: (asking: Asking) => Promise<T>,
): Promise<T> {
  const converse = (association: Association): Promise<T> => {
    const model = modelFor(association, peer, 'find');
    return work({
      parents: (study) => parentKeys(peer, model, study),
      async ask(keys, checks) {
        const matches: Dataset[] = [];
        const take = (match: Dataset): void => {
          const missing = checks.find(([keyword]) => !match.has(Tags[keyword]));
          if (missing) throw missingKey(peer, missing[0]);
          if (checks.every(([keyword, passes]) => passes(wholeValue(match, keyword)))) matches.push(match);
        };
        const { status } = await find(association, model, datasetOf(keys), take, {
          signal,
          characterSet: peer.characterSet,
        });
        signal?.throwIfAborted();
        if (status !== Status.Success) throw badStatus(peer, callingAe, 'query', status);
        return matches;
      },
    });
  };
  const proposals = modelsOf(peer).map((model) => model.find);
  return explaining(peer, callingAe, 'query', () => withAssociation(peer, callingAe, proposals, converse, { signal }));
}

/** The patient's studies, oldest first. */
export async function findStudies(
  peer: Peer,
  callingAe: string,
  ipp: string,
  signal?: AbortSignal,
): Promise<RemoteStudy[]> {
  const wanted = checkIpp(ipp);
  return asking(peer, callingAe, signal, async (archive) => {
    const studies = await studiesOf(archive, peer, wanted);
    for (const study of studies) study.series = await seriesOf(archive, study);
    return studies;
  });
}

/** The SOP Instance UIDs of a series. */
export function findImages(
  peer: Peer,
  callingAe: string,
  study: RemoteStudy,
  seriesUid: string,
  signal?: AbortSignal,
): Promise<string[]> {
  return asking(peer, callingAe, signal, async (archive) => {
    const matches = await archive.ask(
      { QueryRetrieveLevel: 'IMAGE', ...archive.parents(study), SeriesInstanceUID: seriesUid, SOPInstanceUID: [] },
      [
        ['SeriesInstanceUID', (uid) => uid === seriesUid],
        ['SOPInstanceUID', namesOne],
      ],
    );
    return [...new Set(matches.map((match) => text(match, Tags.SOPInstanceUID)))];
  });
}

/** The IPP of a study's patient, or null if the archive does not have the study. */
export function findPatientOf(peer: Peer, callingAe: string, studyUid: string): Promise<string | null> {
  return asking(peer, callingAe, undefined, async (archive) => {
    const [match] = await archive.ask({ QueryRetrieveLevel: 'STUDY', StudyInstanceUID: studyUid, PatientID: [] }, [
      ['StudyInstanceUID', (uid) => uid === studyUid],
      ['PatientID', namesOne],
    ]);
    return match ? text(match, Tags.PatientID) : null;
  });
}

async function studiesOf(archive: Asking, peer: Peer, ipp: string): Promise<RemoteStudy[]> {
  const checks: Checks = [
    ['PatientID', (id) => sameIpp(id, ipp)],
    ['StudyInstanceUID', namesOne],
  ];
  const matches: Dataset[] = [];
  const padded = /^\d+$/.test(ipp) ? ippKey(ipp).padStart(peer.ippWidth ?? 0, '0') : ipp;
  for (const spelling of new Set([ipp, ippKey(ipp), padded])) {
    const query: Attributes = {
      ...textKeys(peer, spelling),
      QueryRetrieveLevel: 'STUDY',
      PatientName: [],
      StudyInstanceUID: [],
      StudyDate: [],
      StudyDescription: [],
    };
    matches.push(...(await archive.ask(query, checks)));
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

async function seriesOf(archive: Asking, study: RemoteStudy): Promise<RemoteSeries[]> {
  const query: Attributes = {
    QueryRetrieveLevel: 'SERIES',
    ...archive.parents(study),
    SeriesInstanceUID: [],
    SeriesNumber: [],
    Modality: [],
    SeriesDescription: [],
    NumberOfSeriesRelatedInstances: [],
  };
  const matches = await archive.ask(query, [
    ['StudyInstanceUID', (uid) => uid === study.uid],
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
