import { texts, type Dataset } from '../../dicom/dataset.js';
import { datasetOf } from '../../dicom/dictionary.js';
import { DicomError } from '../../dicom/error.js';
import { decodeDataset } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { SopClass, Syntax } from '../../dicom/uids.js';
import { encodeDataset } from '../../dicom/write.js';
import type { Answer, Counts } from '../types.js';
import { CommandField } from '../wire/command.js';
import { ProtocolError } from '../wire/pdu.js';
import { MEDIUM_PRIORITY, type Association, type Request } from './association.js';
import type { Proposal } from './negotiate.js';

/** A Query/Retrieve information model: what to propose for each of its services. */
export interface Model {
  find: Proposal;
  move: Proposal;
  get: Proposal;
}

const transferSyntaxes = [Syntax.ExplicitLittle, Syntax.ImplicitLittle];

export const STUDY_ROOT: Model = {
  find: { sopClassUid: SopClass.StudyRootFind, transferSyntaxes },
  move: { sopClassUid: SopClass.StudyRootMove, transferSyntaxes },
  get: { sopClassUid: SopClass.StudyRootGet, transferSyntaxes },
};

export const PATIENT_ROOT: Model = {
  find: { sopClassUid: SopClass.PatientRootFind, transferSyntaxes },
  move: { sopClassUid: SopClass.PatientRootMove, transferSyntaxes },
  get: { sopClassUid: SopClass.PatientRootGet, transferSyntaxes },
};

export interface Following extends Pick<Request, 'signal' | 'lastSeenAt'> {
  onCounts?: (pending: Counts) => void;
}

export interface Retrieved extends Answer, Counts {
  /** The Failed SOP Instance UID List, where there is one. */
  failedUids?: string[];
}

/** C-FIND. Matches are handed over as they come, since an archive that ignores a key may list all that it holds. */
export async function find(
  association: Association,
  model: Model,
  query: Dataset,
  onMatch: (match: Dataset) => void,
  { signal, characterSet }: { signal?: AbortSignal; characterSet?: string } = {},
): Promise<Answer> {
  const context = association.required(model.find);
  return association.request({
    context,
    command: { field: CommandField.Find, priority: MEDIUM_PRIORITY },
    dataset: encodeDataset(query, context.transferSyntax),
    silenceMs: association.timeouts.answerMs,
    signal,
    onPending: ({ dataset }) => {
      if (dataset) onMatch(decodeMatch(dataset, context.transferSyntax, characterSet));
      return dataset !== null;
    },
  });
}

/** C-MOVE sends the images to a destination. C-GET brings them on the same association, into its `store`. */
export type RetrieveService = { service: 'move'; destinationAe: string } | { service: 'get' };

/** C-MOVE or C-GET. The counts are those of the final response alone. */
export async function retrieve(
  association: Association,
  model: Model,
  keys: Dataset,
  retrieval: RetrieveService,
  { onCounts, ...following }: Following = {},
): Promise<Retrieved> {
  const context = association.required(model[retrieval.service]);
  const command =
    retrieval.service === 'move'
      ? { field: CommandField.Move, moveDestination: retrieval.destinationAe }
      : { field: CommandField.Get };
  let done = 0;
  let failedUids: string[] | undefined;
  const answer = await association.request({
    context,
    command: { ...command, priority: MEDIUM_PRIORITY },
    dataset: encodeDataset(keys, context.transferSyntax),
    silenceMs: association.timeouts.moveMs,
    ...following,
    onPending({ command: counts }) {
      onCounts?.(counts);
      const [before, { completed = 0, failed = 0, warning = 0 }] = [done, counts];
      done = Math.max(done, completed + failed + warning);
      return done > before;
    },
    onFinal: ({ dataset }) => (failedUids = dataset ? failedIn(dataset, context.transferSyntax) : undefined),
  });
  return failedUids ? { ...answer, failedUids } : answer;
}

/** The list only saves a query, so one that cannot be read is no failure. */
function failedIn(bytes: Buffer, transferSyntax: string): string[] {
  try {
    return texts(decodeDataset(bytes, transferSyntax), Tags.FailedSOPInstanceUIDList);
  } catch (error) {
    if (error instanceof DicomError) return [];
    throw error;
  }
}

/** `characterSet` stands in where the answer declares none. */
function decodeMatch(bytes: Buffer, transferSyntax: string, characterSet?: string): Dataset {
  try {
    const match = decodeDataset(bytes, transferSyntax);
    if (!characterSet || match.has(Tags.SpecificCharacterSet)) return match;
    const declaration = encodeDataset(datasetOf({ SpecificCharacterSet: characterSet }), transferSyntax);
    return decodeDataset(Buffer.concat([declaration, bytes]), transferSyntax);
  } catch (error) {
    throw error instanceof DicomError ? new ProtocolError('a query answer that cannot be read') : error;
  }
}
