/** The peer broke the protocol. The message completes "the peer sent ..." and holds no element values. */
export class ProtocolError extends Error {
  override name = 'ProtocolError';
}

/** In the order of their type bytes, from 1. */
export const PDU_KINDS = [
  'associate-request',
  'associate-accept',
  'associate-reject',
  'data',
  'release-request',
  'release-response',
  'abort',
] as const;
export type PduKind = (typeof PDU_KINDS)[number];

export const PDU_HEADER_BYTES = 6;
export const PDV_HEADER_BYTES = 6;
/** A PDV's length counts its context ID and control byte. */
export const PDV_PREFIX_BYTES = 2;
export const COMMAND_BIT = 1;
export const LAST_BIT = 2;

/** The longest P-DATA that we announce, and the longest that we send. */
export const MAX_PDU_BYTES = 1024 * 1024;

export const ContextResult = { Accepted: 0, SopClassNotSupported: 3, SyntaxesNotSupported: 4 } as const;

/** An accepted presentation context. */
export interface Context {
  id: number;
  sopClassUid: string;
  transferSyntax: string;
}

const typeOf = (kind: PduKind): number => PDU_KINDS.indexOf(kind) + 1;
const shortPdu = (kind: PduKind, source = 0): Buffer => Buffer.from([typeOf(kind), 0, 0, 0, 0, 4, 0, 0, source, 0]);
const SERVICE_PROVIDER = 2;

export const RELEASE_REQUEST = shortPdu('release-request');
export const RELEASE_RESPONSE = shortPdu('release-response');
/** We chose to stop. */
export const USER_ABORT = shortPdu('abort');
/** The peer broke the protocol. */
export const PROVIDER_ABORT = shortPdu('abort', SERVICE_PROVIDER);

export interface Payload {
  contextId: number;
  isCommand: boolean;
  /** These bytes end the command or the dataset. */
  last: boolean;
  bytes: Buffer;
}

/** P-DATA PDUs within the peer's limit (0 for none), as headers and uncopied slices: one even fragment each. */
export function dataPdus({ contextId, isCommand, last, bytes }: Payload, peerMaxPdu: number): Buffer[] {
  const room = Math.min(peerMaxPdu || MAX_PDU_BYTES, MAX_PDU_BYTES) - PDV_HEADER_BYTES;
  const step = Math.max(2, room - (room % 2));
  const parts: Buffer[] = [];
  for (let start = 0; start === 0 || start < bytes.length; start += step) {
    const fragment = bytes.subarray(start, start + step);
    const header = Buffer.alloc(PDU_HEADER_BYTES + PDV_HEADER_BYTES);
    header[0] = typeOf('data');
    header.writeUInt32BE(PDV_HEADER_BYTES + fragment.length, 2);
    header.writeUInt32BE(PDV_PREFIX_BYTES + fragment.length, 6);
    header[10] = contextId;
    header[11] = (isCommand ? COMMAND_BIT : 0) | (last && start + step >= bytes.length ? LAST_BIT : 0);
    parts.push(header, fragment);
  }
  return parts;
}
