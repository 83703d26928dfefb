import { AssociationError, type Failure, type Refusal } from '../dimse/client/failure.js';
import { formatStatus, Status } from '../dimse/status.js';
import { troubleOf } from '../dimse/tls/trouble.js';
import { tlsAdvice } from './explain-tls.js';
import type { Peer } from './peer.js';

/**
 * Says what happened and what to ask the PACS administrator. An archive's own error comments can quote the query, so
 * they are left out: the message holds no IPP or name, and may be logged.
 */
export class PeerError extends Error {
  override name = 'PeerError';

  constructor(
    message: string,
    /** passing: it may well work later. general: it will fail for every patient. */
    readonly nature: { passing?: boolean; general?: boolean } = {},
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export type Operation = 'echo' | 'query' | 'move' | 'get';

export const ASK = 'Ask the PACS administrator';
export const nameOf = (peer: Peer): string => `Peer "${peer.name}" (${peer.aeTitle} at ${peer.host}:${peer.port})`;
export const statusText = (status: number): string => `status ${formatStatus(status)}`;

/** Runs `work`, and rewords a failed association for the operator. The original stays as the `cause`. */
export async function explaining<T>(
  peer: Peer,
  callingAe: string,
  operation: Operation,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof AssociationError)) throw error;
    const { failure } = error;
    throw new PeerError(`${nameOf(peer)} ${failureText(failure, peer, callingAe, operation)}`, natureOf(failure), {
      cause: error,
    });
  }
}

export function badStatus(peer: Peer, callingAe: string, operation: Operation, status: number): PeerError {
  const advice =
    status === Status.OutOfResources
      ? `It is short of resources: try again later. ${ASK} about its limits if this goes on.`
      : `${ASK} whether ${callingAe} is allowed to ${operation}, and what the PACS logged.`;
  return new PeerError(`${nameOf(peer)} did not complete the ${operation} (${statusText(status)}). ${advice}`, {
    passing: status === Status.OutOfResources,
  });
}

function natureOf(failure: Failure): PeerError['nature'] {
  if (failure.kind === 'rejected') return { passing: failure.refusal === 'busy', general: true };
  if (failure.kind === 'tls')
    return { passing: ['silent', 'broken-off'].includes(troubleOf(failure.code)), general: true };
  const general = failure.kind === 'unreachable' || failure.kind === 'unsupported';
  return { passing: failure.kind !== 'unsupported' && failure.kind !== 'garbled', general };
}

export function missingKey(peer: Peer, keyword: string): PeerError {
  return new PeerError(
    `${nameOf(peer)} answered without ${keyword}, so we cannot tell whose images it lists. ` +
      `${ASK} to have that attribute returned in query answers.`,
  );
}

function failureText(failure: Failure, peer: Peer, callingAe: string, operation: Operation): string {
  const askIfAllowed = `${ASK} whether the AE title ${callingAe} is registered for this computer and allowed to ${operation}.`;
  switch (failure.kind) {
    case 'unreachable':
      return unreachableText(failure.code);
    case 'tls': {
      const [cause, question] = tlsAdvice(troubleOf(failure.code), peer);
      return `failed the TLS handshake (${failure.code}). ${cause} ${ASK} ${question}.`;
    }
    case 'rejected':
      return refusalText(failure.refusal, peer, callingAe);
    case 'unsupported':
      return `does not offer us the ${operation} service. ${ASK} whether ${peer.aeTitle} is its Query/Retrieve AE title, and whether ${callingAe} may use it.`;
    case 'aborted':
      return `aborted the ${operation}. ${askIfAllowed}`;
    case 'closed':
      return `closed the connection before the ${operation} was complete. Try again, in case it was restarting. ${askIfAllowed} Ask also whether it ${peer.tls ? 'needs a client certificate, and trusts ours' : 'expects TLS'}.`;
    case 'timeout':
      return `was silent for ${failure.ms / 1000} s during the ${operation}. Try again later. ${ASK} whether it is overloaded, and whether a firewall drops the connection.`;
    case 'garbled':
      return `does not follow the DICOM protocol: it sent ${failure.what}. ${ASK} whether this is its DICOM port, and whether it expects TLS.`;
  }
}

function unreachableText(code: string): string {
  if (code === 'ECONNREFUSED') {
    return `refused the connection. ${ASK} whether it is running, and whether the host and port in the configuration are right.`;
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return `has a host name that was not found. Check its spelling in the configuration. ${ASK} for the IP address.`;
  }
  return `could not be reached (${code}). ${ASK} whether the host is right, and whether a firewall stands in between.`;
}

function refusalText(refusal: Refusal, peer: Peer, callingAe: string): string {
  switch (refusal) {
    case 'called-ae':
      // DCMTK gives this reason for an unknown caller too.
      return `rejected the called AE title ${peer.aeTitle}. ${ASK} for its exact AE title, and whether ours, ${callingAe}, is registered.`;
    case 'calling-ae':
      return `does not know our AE title ${callingAe}. ${ASK} to register it with this computer's address and port.`;
    case 'busy':
      return `is too busy to take the connection. Try again later. ${ASK} about its limits if this goes on.`;
    case 'unexplained':
      return `rejected the connection. ${ASK} whether its AE title is ${peer.aeTitle}, and whether ours, ${callingAe}, is registered.`;
  }
}
