import { datasetOf } from '../dicom/dictionary.js';
import { withAssociation } from '../dimse/client/association.js';
import { move, STUDY_ROOT } from '../dimse/client/query.js';
import { Status } from '../dimse/status.js';
import type { Answer, Counts } from '../dimse/types.js';
import { ASK, explaining, nameOf, statusText } from './explain.js';
import type { RemoteStudy } from './find.js';
import type { Peer } from './peer.js';

/** Has the archive send one series to `callingAe`. The answer's comment is the archive's own text: never log it. */
export async function moveSeries(
  peer: Peer,
  callingAe: string,
  study: RemoteStudy,
  seriesUid: string,
): Promise<Answer & Counts> {
  // An empty key could bring the whole study, or the whole archive.
  if (study.uid === '' || seriesUid === '') throw new RangeError('A move needs a study UID and a series UID.');
  const keys = datasetOf({ QueryRetrieveLevel: 'SERIES', StudyInstanceUID: study.uid, SeriesInstanceUID: seriesUid });
  return explaining(peer, callingAe, 'move', () =>
    withAssociation(peer, callingAe, [STUDY_ROOT.move], (association) =>
      move(association, STUDY_ROOT, keys, callingAe),
    ),
  );
}

/** Null where the archive reports nothing amiss. That is its word only: judge a move by what was stored. */
export function explainMove(result: Answer & Counts, peer: Peer, callingAe: string): string | null {
  const trouble = troubleWith(result, callingAe);
  return trouble && `${nameOf(peer)} ${trouble.what} (${statusText(result.status)}). ${ASK} ${trouble.ask}.`;
}

function troubleWith(result: Answer & Counts, callingAe: string): { what: string; ask: string } | null {
  const { status, completed, failed = 0, warning = 0 } = result;
  const sent = (completed ?? 0) + warning;
  const reachable = `whether it has this computer's address and port for ${callingAe}, and whether a firewall lets it connect`;
  const stillHeld = 'whether it still holds the series online';

  if (status === Status.MoveDestinationUnknown) {
    return {
      what: `does not know ${callingAe} as a destination`,
      ask: `to register the AE title ${callingAe} as a move destination, with this computer's address and port`,
    };
  }
  if (status === Status.Cancel) return { what: 'cancelled the move', ask: 'why it was cancelled' };
  if (failed > 0 && sent > 0) {
    return {
      what: `failed to send ${failed} of ${failed + sent} images`,
      ask: 'what the PACS logged for them, if a second pull does not bring them',
    };
  }
  if (status === Status.UnableToPerformSubOperations || failed > 0) {
    return { what: `could not deliver the images to ${callingAe}`, ask: reachable };
  }
  if (status === Status.Success) {
    return completed === 0 && sent === 0 ? { what: 'found no images to send', ask: stillHeld } : null;
  }
  if (status === Status.SubOperationsFailed) {
    return { what: 'ended the move with failures or warnings', ask: 'what the PACS logged, if images are missing' };
  }
  // Orthanc answers C000 for an unknown destination, an unreachable one and a missing series alike.
  return {
    what: 'could not complete the move',
    ask: `whether ${callingAe} is registered as a move destination, ${reachable}; then ${stillHeld}`,
  };
}
