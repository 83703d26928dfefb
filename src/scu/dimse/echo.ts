import { withAssociation } from '../../dimse/client/association.js';
import { VERIFICATION, verify } from '../../dimse/client/verify.js';
import { Status } from '../../dimse/status.js';
import { badStatus, explaining } from './explain.js';
import type { DimsePeer } from '../peer.js';

/** How long it took to connect, associate and get an answer to C-ECHO. */
export function echo(peer: DimsePeer, callingAe: string): Promise<{ ms: number }> {
  const started = performance.now();
  return explaining(peer, callingAe, 'echo', () =>
    withAssociation(peer, callingAe, [VERIFICATION], async (association) => {
      const answer = await verify(association);
      if (answer.status !== Status.Success) throw badStatus(peer, callingAe, 'echo', answer);
      return { ms: Math.round(performance.now() - started) };
    }),
  );
}
