import { withAssociation } from '../dimse/client/association.js';
import { VERIFICATION, verify } from '../dimse/client/verify.js';
import { Status } from '../dimse/status.js';
import { badStatus, explaining } from './explain.js';
import type { Peer } from './peer.js';

/** How long it took to connect, associate and get an answer to C-ECHO. */
export function echo(peer: Peer, callingAe: string): Promise<{ ms: number }> {
  const started = performance.now();
  return explaining(peer, callingAe, 'echo', () =>
    withAssociation(peer, callingAe, [VERIFICATION], async (association) => {
      const { status } = await verify(association);
      if (status !== Status.Success) throw badStatus(peer, callingAe, 'echo', status);
      return { ms: Math.round(performance.now() - started) };
    }),
  );
}
