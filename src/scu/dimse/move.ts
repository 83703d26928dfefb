import { datasetOf } from '../../dicom/dictionary.js';
import { SopClass } from '../../dicom/uids.js';
import { withAssociation, type Association } from '../../dimse/client/association.js';
import { AssociationError } from '../../dimse/client/failure.js';
import { retrieve, type Following, type Retrieved } from '../../dimse/client/query.js';
import { Status } from '../../dimse/status.js';
import type { Session } from '../../dimse/types.js';
import type { Match, Wanted } from '../archive.js';
import type { DimsePeer } from '../peer.js';
import { explaining } from './explain.js';
import { identifierOf, modelFor, modelsOf } from './models.js';
import { COMPRESSED_CT, GET_PROPOSALS } from './proposals.js';

export interface Retrieval extends Following {
  /** Use C-GET, into this. */
  store?: Session['store'];
  compressedFirst?: boolean;
  /** Called for each of the `sopUids` that the archive says it has sent. */
  onSent?: () => void;
}

/** The AE title that takes its retrievals. */
export const retrieverOf = (peer: DimsePeer): DimsePeer => ({ ...peer, aeTitle: peer.retrieveAeTitle ?? peer.aeTitle });

function requestsFor({ study, seriesUid, sopUids }: Wanted): Match[] {
  // An empty key could bring the whole study, or the whole archive.
  if ([study.uid, seriesUid, ...(sopUids ?? [])].includes(''))
    throw new RangeError('A move needs a UID at each level.');
  if (seriesUid === undefined) return [{ QueryRetrieveLevel: 'STUDY', StudyInstanceUID: study.uid }];
  const series = { StudyInstanceUID: study.uid, SeriesInstanceUID: seriesUid };
  return (
    sopUids?.map((SOPInstanceUID) => ({ ...series, QueryRetrieveLevel: 'IMAGE', SOPInstanceUID })) ?? [
      { ...series, QueryRetrieveLevel: 'SERIES' },
    ]
  );
}

/** C-MOVE to `callingAe`, or C-GET. Gives the first answer that is not a plain Success, or else the last. */
export async function move(
  archive: DimsePeer,
  callingAe: string,
  wanted: Wanted,
  retrieval: Retrieval = {},
): Promise<Retrieved> {
  const { store, compressedFirst, onSent, ...following } = retrieval;
  const [peer, requests, service] = [retrieverOf(archive), requestsFor(wanted), store ? 'get' : 'move'] as const;
  const converse = async (association: Association): Promise<Retrieved> => {
    const model = modelFor(association, peer, service);
    if (store && !GET_PROPOSALS.some((each) => each.sopClassUid === SopClass.CtImage && association.accepted(each)))
      throw new AssociationError({ kind: 'unsupported' });
    let answer: Retrieved = { status: Status.Success };
    for (const keys of requests) {
      const identifier = datasetOf(identifierOf(peer, model, keys, wanted.study.ipp));
      answer = await retrieve(association, model, identifier, { service, destinationAe: callingAe }, following);
      if (answer.status !== Status.Success || answer.failed) break;
      onSent?.();
    }
    return answer;
  };
  const proposals = [
    ...modelsOf(peer).map((model) => model[service]),
    ...(store && compressedFirst ? [COMPRESSED_CT] : []),
    ...(store ? GET_PROPOSALS : []),
  ];
  return explaining(peer, callingAe, service, () =>
    withAssociation(peer, callingAe, proposals, converse, { store, signal: following.signal }),
  );
}
