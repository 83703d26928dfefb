import { text, texts, type Dataset, type Element, type Tag } from '../dicom/dataset.js';
import { datasetOf } from '../dicom/dictionary.js';
import { readDicom, type DicomFile } from '../dicom/read.js';
import { Tags } from '../dicom/tags.js';
import { AssociationError } from '../dimse/client/failure.js';
import { sendFiles } from '../dimse/client/send.js';
import { listen } from '../dimse/server/listen.js';
import { Status } from '../dimse/status.js';
import type { Address, Answer, Counts, Listener, Session } from '../dimse/types.js';

export interface PacsOptions {
  aeTitle: string;
  paths: string[];
  /** Looked up at each move, so an address may be added once its port is known. */
  destinations: Address[];
}

const UNIQUE_KEYS = new Map([
  ['STUDY', Tags.StudyInstanceUID],
  ['SERIES', Tags.SeriesInstanceUID],
  ['IMAGE', Tags.SOPInstanceUID],
]);
const NOT_FOR_MATCHING: Tag[] = [Tags.QueryRetrieveLevel, Tags.SpecificCharacterSet];

/** A small study-root archive over the given files, on a free loopback port. It matches whole values only. */
export async function startPacs({ aeTitle, paths, destinations }: PacsOptions): Promise<Listener> {
  const files: DicomFile[] = [];
  for (const path of paths) files.push(await readDicom(path));

  const session: Session = {
    find: (query) => groupsAtLevel(matching(files, query), query).map((group) => answerFor(query, group)),
    move: async (query, destinationAe) => {
      const destination = destinations.find((known) => known.aeTitle === destinationAe);
      if (!destination) return { status: Status.MoveDestinationUnknown };
      const wanted = matching(files, query).map((file) => file.path);
      return deliver(destination, aeTitle, wanted);
    },
    end: () => {},
  };
  return listen({
    host: '127.0.0.1',
    port: 0,
    admit: ({ calledAe }) => (calledAe === aeTitle ? session : 'called-ae-not-recognized'),
    // The caller is told of any failure, and reports it.
    warn: () => {},
  });
}

function matching(files: DicomFile[], query: Dataset): DicomFile[] {
  const keys = [...query.keys()].filter((tag) => text(query, tag) !== '' && !NOT_FOR_MATCHING.includes(tag));
  return files.filter(({ dataset }) => keys.every((tag) => texts(query, tag).includes(text(dataset, tag))));
}

function groupsAtLevel(files: DicomFile[], query: Dataset): Dataset[][] {
  const key = UNIQUE_KEYS.get(text(query, Tags.QueryRetrieveLevel));
  if (key === undefined) throw new Error('The query level is not STUDY, SERIES or IMAGE.');
  const groups = new Map<string, Dataset[]>();
  for (const { dataset } of files) {
    const uid = text(dataset, key);
    groups.set(uid, [...(groups.get(uid) ?? []), dataset]);
  }
  return [...groups.values()];
}

function answerFor(query: Dataset, instances: Dataset[]): Dataset {
  const counted = datasetOf({ NumberOfSeriesRelatedInstances: instances.length });
  const asked = [...query].map(([tag, key]): [Tag, Element] => [
    tag,
    counted.get(tag) ?? instances[0]?.get(tag) ?? key,
  ]);
  return new Map([...asked, ...datasetOf({ SpecificCharacterSet: 'ISO_IR 192' })]);
}

async function deliver(destination: Address, callingAe: string, paths: string[]): Promise<Answer & Counts> {
  try {
    const answers = await sendFiles(destination, callingAe, paths);
    const completed = answers.filter(({ status }) => status === Status.Success).length;
    const failed = paths.length - completed;
    return { status: failed === 0 ? Status.Success : Status.SubOperationsFailed, completed, failed, warning: 0 };
  } catch (error) {
    if (!(error instanceof AssociationError)) throw error;
    return { status: Status.UnableToPerformSubOperations, completed: 0, failed: paths.length, warning: 0 };
  }
}
