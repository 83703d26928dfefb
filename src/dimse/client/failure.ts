import type { Arrival } from '../wire/link.js';

export type Refusal = 'called-ae' | 'calling-ae' | 'busy' | 'unexplained';

export type Failure =
  /** `code` is the system's: ECONNREFUSED, ENOTFOUND, ETIMEDOUT and so on. */
  | { kind: 'unreachable'; code: string }
  /** `code` is that of Node or OpenSSL. */
  | { kind: 'tls'; code: string }
  | { kind: 'rejected'; refusal: Refusal }
  /** The association stands, but without the presentation context that the request needs. */
  | { kind: 'unsupported' }
  | { kind: 'aborted' }
  | { kind: 'closed' }
  | { kind: 'timeout'; ms: number }
  /** `what` completes "the peer sent ...". */
  | { kind: 'garbled'; what: string };

/** A request ended without a final status. Holds none of the peer's words, so it may be logged. */
export class AssociationError extends Error {
  override name = 'AssociationError';

  constructor(readonly failure: Failure) {
    super(`The association failed: ${Object.values(failure).join(', ')}.`);
  }
}

/** Why a wait of up to `ms` ended with something other than the answer. */
export function unexpected({ kind }: Arrival, ms: number): AssociationError {
  if (kind === 'silence') return new AssociationError({ kind: 'timeout', ms });
  if (kind === 'abort') return new AssociationError({ kind: 'aborted' });
  if (kind === 'disconnect' || kind === 'release-request') return new AssociationError({ kind: 'closed' });
  return new AssociationError({ kind: 'garbled', what: `a PDU out of turn (${kind})` });
}
