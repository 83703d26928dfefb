import { move } from '../../src/scu/dimse/move.js';
import { listSeries, listStudies } from '../../src/scu/find.js';
import { openArchive } from '../../src/scu/open.js';
import type { DimsePeer } from '../../src/scu/peer.js';

const MANNERS = { parallel: 1, pauseSeconds: 0, retries: 0, lateSeconds: 0 };

/** A patient's studies with their series, at the first try. Whatever could not be read is thrown. */
export function findStudies(peer: DimsePeer, callingAe: string, ipp: string, { strictly = true } = {}) {
  const archive = openArchive({ ...MANNERS, ...peer }, callingAe);
  return archive.searching(async (search) => {
    const { studies, problems } = await listStudies(archive, search, { ipp });
    if (strictly && problems[0]) throw new Error(problems[0]);
    for (const study of studies) await listSeries(archive, search, study);
    return studies;
  });
}

export const moveSeries = (
  peer: DimsePeer,
  callingAe: string,
  study: { uid: string; ipp: string },
  seriesUid: string,
) => move(peer, callingAe, { study, seriesUid });
