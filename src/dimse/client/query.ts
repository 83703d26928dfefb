import type { Dataset } from '../../dicom/dataset.js';
import { DicomError } from '../../dicom/error.js';
import { decodeDataset } from '../../dicom/read.js';
import { SopClass, Syntax } from '../../dicom/uids.js';
import { encodeDataset } from '../../dicom/write.js';
import type { Answer, Counts } from '../types.js';
import { CommandField } from '../wire/command.js';
import { ProtocolError } from '../wire/pdu.js';
import { MEDIUM_PRIORITY, type Association } from './association.js';
import type { Proposal } from './negotiate.js';

/** A Query/Retrieve information model: what to propose for each of its services. */
export interface Model {
  find: Proposal;
  move: Proposal;
}

const transferSyntaxes = [Syntax.ExplicitLittle, Syntax.ImplicitLittle];

export const STUDY_ROOT: Model = {
  find: { sopClassUid: SopClass.StudyRootFind, transferSyntaxes },
  move: { sopClassUid: SopClass.StudyRootMove, transferSyntaxes },
};

/** C-FIND. Matches are handed over as they come, since an archive that ignores a key may list all that it holds. */
export async function find(
  association: Association,
  model: Model,
  query: Dataset,
  onMatch: (match: Dataset) => void,
): Promise<Answer> {
  const context = association.required(model.find);
  return association.request({
    context,
    command: { field: CommandField.Find, priority: MEDIUM_PRIORITY },
    dataset: encodeDataset(query, context.transferSyntax),
    silenceMs: association.timeouts.answerMs,
    onPending: ({ dataset }) => {
      if (dataset) onMatch(decodeMatch(dataset, context.transferSyntax));
    },
  });
}

/** C-MOVE. The counts are those of the final response alone. */
export async function move(
  association: Association,
  model: Model,
  keys: Dataset,
  destinationAe: string,
): Promise<Answer & Counts> {
  const context = association.required(model.move);
  return association.request({
    context,
    command: { field: CommandField.Move, priority: MEDIUM_PRIORITY, moveDestination: destinationAe },
    dataset: encodeDataset(keys, context.transferSyntax),
    silenceMs: association.timeouts.moveMs,
  });
}

function decodeMatch(bytes: Buffer, transferSyntax: string): Dataset {
  try {
    return decodeDataset(bytes, transferSyntax);
  } catch (error) {
    throw error instanceof DicomError ? new ProtocolError('a query answer that cannot be read') : error;
  }
}
