import {
  decodeAssociateAccept,
  decodeAssociateReject,
  encodeAssociateRequest,
  type AssociateAccept,
  type AssociateReject,
  type ProposedContext,
} from '../library.js';
import { deniedRoles } from '../wire/items.js';
import type { Link } from '../wire/link.js';
import { MAX_PDU_BYTES } from '../wire/pdu.js';
import { timeoutsOf, type Remote } from './connection.js';
import { AssociationError, unexpected, type Refusal } from './failure.js';

export type Proposal = Omit<ProposedContext, 'id'>;

export type Accepted = AssociateAccept & { deniedRoles: string[] };

/** Context IDs are the odd numbers that fit a byte. */
export const MAX_PROPOSALS = 128;

// PS3.8 table 9-21.
const TRANSIENT = 2;
const SERVICE_USER = 1;
const USER_REASONS: Record<number, Refusal> = { 3: 'calling-ae', 7: 'called-ae' };

export async function negotiate(
  link: Link,
  remote: Remote,
  callingAe: string,
  proposals: Proposal[],
): Promise<Accepted> {
  const contexts = proposals.map((proposal, i) => ({ ...proposal, id: 2 * i + 1 }));
  const request = { callingAe, calledAe: remote.aeTitle, maxPdu: MAX_PDU_BYTES, contexts, user: remote.user };
  const { connectMs } = timeoutsOf(remote);
  link.send([encodeAssociateRequest(request)]);

  const arrival = await link.read(connectMs);
  if (arrival.kind === 'associate-accept')
    return { ...decodeAssociateAccept(arrival.pdu, request), deniedRoles: deniedRoles(arrival.pdu) };
  if (arrival.kind !== 'associate-reject') throw unexpected(arrival, connectMs);
  throw new AssociationError({ kind: 'rejected', refusal: refusalOf(decodeAssociateReject(arrival.pdu)) });
}

function refusalOf({ result, source, reason }: AssociateReject): Refusal {
  const stated = source === SERVICE_USER ? USER_REASONS[reason] : undefined;
  return stated ?? (result === TRANSIENT ? 'busy' : 'unexplained');
}
