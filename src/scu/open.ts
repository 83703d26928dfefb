import type { Archive } from './archive.js';
import { DimseArchive } from './dimse/archive.js';
import { listStudies } from './find.js';
import { Pace } from './pace.js';
import { isWeb, type Peer } from './peer.js';
import { WebArchive } from './web/archive.js';

/** Connects only when asked something. */
export function openArchive(peer: Peer, callingAe: string, signal = new AbortController().signal): Archive {
  const pace = new Pace(peer, signal);
  return isWeb(peer) ? new WebArchive(peer, pace) : new DimseArchive(peer, callingAe, pace);
}

/** No patient has this number. */
export const NOBODY = 'SHOULDERDB-CHECK';

/** Throws unless the archive answers a query, at the first try. */
export async function tryQuery(peer: Peer, callingAe: string): Promise<void> {
  const archive = openArchive({ ...peer, retries: 0 }, callingAe);
  await archive.searching((search) => listStudies(archive, search, { ipp: NOBODY }));
}
