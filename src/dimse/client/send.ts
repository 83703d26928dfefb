import { readFile } from 'node:fs/promises';
import { text } from '../../dicom/dataset.js';
import { readDicom } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { Syntax } from '../../dicom/uids.js';
import { Status } from '../status.js';
import type { Answer } from '../types.js';
import { CommandField } from '../wire/command.js';
import { MEDIUM_PRIORITY, withAssociation, type Association } from './association.js';
import type { Remote } from './connection.js';
import { MAX_PROPOSALS, type Proposal } from './negotiate.js';

interface Outgoing {
  path: string;
  datasetOffset: number;
  sopInstanceUid: string;
  proposal: Proposal;
}

/** Files that one association can carry, with their proposals by SOP class and transfer syntax. */
interface Batch {
  files: Outgoing[];
  proposals: Map<string, Proposal>;
}

/**
 * C-STORE of each file's dataset as it is on disk, never transcoded. One answer per path, in order; a file whose SOP
 * class or transfer syntax the peer declines is answered here. An unreadable file throws before anything is sent.
 */
export async function sendFiles(peer: Remote, callingAe: string, paths: string[]): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const { files, proposals } of await batchesOf(paths)) {
    await withAssociation(peer, callingAe, [...proposals.values()], async (association) => {
      for (const file of files) answers.push(await store(association, file));
    });
  }
  return answers;
}

async function batchesOf(paths: string[]): Promise<Batch[]> {
  const batches: Batch[] = [];
  for (const path of paths) {
    const { dataset, datasetOffset, transferSyntax } = await readDicom(path);
    const proposal = { sopClassUid: text(dataset, Tags.SOPClassUID), transferSyntaxes: [transferSyntax] };
    const kind = `${proposal.sopClassUid} ${transferSyntax}`;
    let batch = batches.at(-1);
    if (!batch || (batch.proposals.size === MAX_PROPOSALS && !batch.proposals.has(kind))) {
      batch = { files: [], proposals: new Map() };
      batches.push(batch);
    }
    batch.proposals.set(kind, proposal);
    batch.files.push({ path, datasetOffset, sopInstanceUid: text(dataset, Tags.SOPInstanceUID), proposal });
  }
  return batches;
}

async function store(association: Association, file: Outgoing): Promise<Answer> {
  const context = association.accepted(file.proposal);
  if (!context) return { status: Status.SopClassNotSupported, comment: 'SOP class or transfer syntax not accepted' };
  const bytes = (await readFile(file.path)).subarray(file.datasetOffset);
  // Some writers leave out the byte that makes a deflated stream even, and receivers refuse an odd fragment.
  const needsPadding = context.transferSyntax === Syntax.Deflated && bytes.length % 2 === 1;
  return association.request({
    context,
    command: { field: CommandField.Store, priority: MEDIUM_PRIORITY, sopInstanceUid: file.sopInstanceUid },
    dataset: needsPadding ? Buffer.concat([bytes, Buffer.alloc(1)]) : bytes,
    silenceMs: association.timeouts.answerMs,
  });
}
