import { datasetOf } from '../dicom/dictionary.js';
import { SopClass, Syntax, SYNTAXES } from '../dicom/uids.js';
import { withAssociation, type Association, type Request } from '../dimse/client/association.js';
import type { Proposal } from '../dimse/client/negotiate.js';
import { retrieve } from '../dimse/client/query.js';
import { Status } from '../dimse/status.js';
import type { Answer, Counts, Session } from '../dimse/types.js';
import { ASK, explaining, nameOf, statusText } from './explain.js';
import type { RemoteStudy } from './find.js';
import { modelFor, modelsOf, parentKeys, type Peer } from './peer.js';

const IMAGES = [
  SopClass.CtImage,
  SopClass.EnhancedCtImage,
  SopClass.LegacyConvertedEnhancedCtImage,
  SopClass.SecondaryCapture,
  SopClass.MrImage,
];
const OTHERS = [
  ...[SopClass.CrImage, SopClass.DxImage, SopClass.PresentationState, SopClass.RawData, SopClass.EncapsulatedPdf],
  ...[
    SopClass.BasicTextSr,
    SopClass.EnhancedSr,
    SopClass.ComprehensiveSr,
    SopClass.KeyObjectSelection,
    SopClass.RadiationDoseSr,
  ],
];

/** What a C-GET can receive. Each syntax has its own context, so that an archive can send what it holds as it is. */
export const GET_PROPOSALS: Proposal[] = [
  ...IMAGES.flatMap((sopClassUid) => SYNTAXES.map(({ uid }) => ({ sopClassUid, transferSyntaxes: [uid] }))),
  ...OTHERS.map((sopClassUid) => ({ sopClassUid, transferSyntaxes: [Syntax.ExplicitLittle, Syntax.ImplicitLittle] })),
].map((proposal) => ({ ...proposal, asProvider: true }));

/** Some archives send on the first context of a class whatever its syntax, and cannot transcode. */
const COMPRESSED_CT: Proposal = {
  sopClassUid: SopClass.CtImage,
  transferSyntaxes: SYNTAXES.filter(({ encapsulated, lossy }) => encapsulated && !lossy).map(({ uid }) => uid),
  asProvider: true,
};

export interface Retrieval extends Pick<Request, 'signal' | 'lastSeenAt'> {
  /** Only these images, each by a request of its own. */
  sopUids?: string[];
  /** Use C-GET, into this. */
  store?: Session['store'];
  compressedFirst?: boolean;
}

/**
 * Has the archive send one series to `callingAe`, and gives the first answer that is not Success, or else the last.
 * Its comment is the archive's own text: never log it.
 */
export async function moveSeries(
  peer: Peer,
  callingAe: string,
  study: RemoteStudy,
  seriesUid: string,
  retrieval: Retrieval = {},
): Promise<Answer & Counts> {
  const { sopUids, store, compressedFirst, ...following } = retrieval;
  // An empty key could bring the whole study, or the whole archive.
  if (study.uid === '' || seriesUid === '') throw new RangeError('A move needs a study UID and a series UID.');
  const service = store ? 'get' : 'move';
  const levels = sopUids?.map((SOPInstanceUID) => ({ QueryRetrieveLevel: 'IMAGE', SOPInstanceUID })) ?? [
    { QueryRetrieveLevel: 'SERIES' },
  ];
  const converse = async (association: Association): Promise<Answer & Counts> => {
    const model = modelFor(association, peer, service);
    let answer: Answer & Counts = { status: Status.Success };
    for (const level of levels) {
      const keys = datasetOf({ ...level, ...parentKeys(peer, model, study), SeriesInstanceUID: seriesUid });
      const latest = await retrieve(association, model, keys, { service, destinationAe: callingAe }, following);
      if (answer.status === Status.Success) answer = latest;
    }
    return answer;
  };
  const proposals = [
    ...modelsOf(peer).map((model) => model[service]),
    ...(compressedFirst ? [COMPRESSED_CT] : []),
    ...(store ? GET_PROPOSALS : []),
  ];
  return explaining(peer, callingAe, service, () =>
    withAssociation(peer, callingAe, proposals, converse, { store, signal: following.signal }),
  );
}

/** Null where the archive reports nothing amiss. That is its word only: judge a move by what was stored. */
export function explainMove(result: Answer & Counts, peer: Peer, callingAe: string, byGet = false): string | null {
  const trouble = troubleWith(result, callingAe);
  if (!trouble) return null;
  const [who, status] = [nameOf(peer), statusText(result.status)];
  if (!trouble.ofRoute) return `${who} ${trouble.what} (${status}). ${ASK} ${trouble.ask}.`;
  if (byGet)
    return `${who} could not send the images by C-GET (${status}). ${ASK} what it logged, and whether it still holds the series online.`;
  return `${who} ${trouble.what} (${status}). ${ASK} ${trouble.ask}. Or pull with --get, which needs no open port.`;
}

/** `ofRoute`: the cause may be the way back from the archive to our port. */
function troubleWith(result: Answer & Counts, callingAe: string): { what: string; ask: string; ofRoute?: true } | null {
  const { status, completed, failed = 0, warning = 0 } = result;
  const sent = (completed ?? 0) + warning;
  const reachable = `whether it has this computer's address and port for ${callingAe}, and whether a firewall lets it connect`;
  const stillHeld = 'whether it still holds the series online';

  if (status === Status.MoveDestinationUnknown) {
    return {
      what: `does not know ${callingAe} as a destination`,
      ask: `to register the AE title ${callingAe} as a move destination, with this computer's address and port`,
      ofRoute: true,
    };
  }
  if (status === Status.Cancel) return { what: 'cancelled the transfer', ask: 'why it was cancelled' };
  if (failed > 0 && sent > 0) {
    return {
      what: `failed to send ${failed} of ${failed + sent} images`,
      ask: 'what the PACS logged for them, if a second pull does not bring them',
    };
  }
  if (status === Status.UnableToPerformSubOperations || failed > 0) {
    return { what: `could not deliver the images to ${callingAe}`, ask: reachable, ofRoute: true };
  }
  if (status === Status.Success) {
    return completed === 0 && sent === 0 ? { what: 'found no images to send', ask: stillHeld } : null;
  }
  if (status === Status.SubOperationsFailed) {
    return { what: 'ended the transfer with failures or warnings', ask: 'what the PACS logged, if images are missing' };
  }
  // Orthanc answers C000 for an unknown destination, an unreachable one and a missing series alike.
  return {
    what: 'could not complete the move',
    ask: `whether ${callingAe} is registered as a move destination, ${reachable}; then ${stillHeld}`,
    ofRoute: true,
  };
}
