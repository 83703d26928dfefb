// The one import of dcmjs-dimse. It reads and writes the association PDUs. It never gets a socket, because it keeps
// no protocol state and buffers without limit, and never a dataset, because its own copy of dcmjs garbles text.
import { Socket } from 'node:net';
import dimse from 'dcmjs-dimse';
import { IMPLEMENTATION } from '../dicom/uids.js';
import { checkItemCounts, withUserIdentity } from './wire/items.js';
import { ProtocolError } from './wire/pdu.js';

export interface ProposedContext {
  id: number;
  sopClassUid: string;
  transferSyntaxes: string[];
  /** The requester asks for the SCP role, as C-GET needs for storage classes. */
  asProvider?: boolean;
}

export interface User {
  name: string;
  password?: string;
}

export interface AssociateRequest {
  callingAe: string;
  calledAe: string;
  /** The longest P-DATA that the requester takes; 0 for any. */
  maxPdu: number;
  contexts: ProposedContext[];
  /** Sent as a User Identity item. It is never read. */
  user?: User;
}

export interface AnsweredContext {
  id: number;
  sopClassUid: string;
  /** One of `ContextResult`. */
  result: number;
  transferSyntax: string;
}

export interface AssociateAccept {
  /** The longest P-DATA that the acceptor takes; 0 for any. */
  maxPdu: number;
  contexts: AnsweredContext[];
}

export interface AssociateReject {
  result: number;
  source: number;
  reason: number;
}

type Association = InstanceType<typeof dimse.association.Association>;
type Context = InstanceType<typeof dimse.association.PresentationContext>;

/** The parts of the library's Scp that we drive, most of which its types leave out. */
interface Codec {
  association: Association | undefined;
  emit(event: string, value: unknown): void;
  _reset(): void;
  _sendPdu(pdu: { writePdu(): Buffer }): void;
  /** Declared async, but done on return for every PDU other than P-DATA. */
  _processPdu(pdu: Buffer): unknown;
  sendAssociationRequest(association: Association): void;
  sendAssociationAccept(): void;
  sendAssociationReject(result: number, source: number, reason: number): void;
}

const { Association, PresentationContext } = dimse.association;

dimse.log.setLevel('silent', false);
dimse.Implementation.setImplementationClassUid(IMPLEMENTATION.classUid);
dimse.Implementation.setImplementationVersion(IMPLEMENTATION.versionName);

// The original renumbers contexts whose IDs do not ascend, and then cannot find them.
Association.prototype.addPresentationContext = function (this: Association, sopClassUid: string, id = 1): number {
  this.getPresentationContexts().push({ id, context: new PresentationContext(id, sopClassUid) });
  return id;
};

// The PDU classes are not exported, so they are reached through an Scp on a socket that never connects.
const codec = new dimse.Scp(new Socket()) as unknown as Codec;
codec._reset();

function written(send: () => void): Buffer {
  let bytes: Buffer = Buffer.alloc(0);
  codec._sendPdu = (pdu) => (bytes = pdu.writePdu());
  send();
  return bytes;
}

function read<T>(pdu: Buffer, expectedEvent: string, name: string): T {
  checkItemCounts(pdu);
  const events = new Map<string, unknown>();
  codec.emit = (event, value) => events.set(event, value);
  codec._processPdu(pdu);
  if (!events.has(expectedEvent)) throw new ProtocolError(`a malformed ${name}`);
  return events.get(expectedEvent) as T;
}

function addContext(association: Association, id: number, sopClassUid: string): Context {
  return association.getPresentationContext(association.addPresentationContext(sopClassUid, id));
}

function associationOf(request: AssociateRequest): Association {
  const association = new Association(request.callingAe, request.calledAe);
  association.setMaxPduLength(request.maxPdu);
  const withRole = new Set<string>();
  for (const { id, sopClassUid, transferSyntaxes, asProvider } of request.contexts) {
    const context = addContext(association, id, sopClassUid);
    for (const syntax of transferSyntaxes) context.addTransferSyntaxUid(syntax);
    // The library writes a role item for each context, and PS3.7 D.3.3.4 allows one for each class.
    if (asProvider && !withRole.has(sopClassUid)) context.setProviderRole(true);
    if (asProvider) withRole.add(sopClassUid);
  }
  return association;
}

export function encodeAssociateRequest(request: AssociateRequest): Buffer {
  const pdu = written(() => codec.sendAssociationRequest(associationOf(request)));
  // The library writes text as Latin-1, and this item is in UTF-8.
  return request.user ? withUserIdentity(pdu, request.user) : pdu;
}

export function decodeAssociateRequest(pdu: Buffer): AssociateRequest {
  const association = read<Association>(pdu, 'associationRequested', 'association request');
  return {
    callingAe: association.getCallingAeTitle(),
    calledAe: association.getCalledAeTitle(),
    maxPdu: association.getMaxPduLength(),
    contexts: association.getPresentationContexts().map(({ id, context }) => ({
      id,
      sopClassUid: context.getAbstractSyntaxUid(),
      transferSyntaxes: context.getTransferSyntaxUids(),
    })),
  };
}

/** Built afresh, since answering with the request's own object would echo its async window, roles and max PDU. */
export function encodeAssociateAccept(request: AssociateRequest, accept: AssociateAccept): Buffer {
  const association = associationOf({ ...request, maxPdu: accept.maxPdu, contexts: [] });
  for (const { id, sopClassUid, result, transferSyntax } of accept.contexts) {
    addContext(association, id, sopClassUid).setResult(result, transferSyntax);
  }
  dimse.Implementation.setMaxPduLength(accept.maxPdu);
  codec.association = association;
  return written(() => codec.sendAssociationAccept());
}

/** A context that the peer left unanswered comes back with a result other than acceptance. */
export function decodeAssociateAccept(pdu: Buffer, request: AssociateRequest): AssociateAccept {
  codec.association = associationOf(request);
  const association = read<Association>(pdu, 'associationAccepted', 'association acceptance');
  return {
    maxPdu: association.getMaxPduLength(),
    contexts: association.getPresentationContexts().map(({ id, context }) => ({
      id,
      sopClassUid: context.getAbstractSyntaxUid(),
      result: context.getResult(),
      transferSyntax: context.getAcceptedTransferSyntaxUid() ?? '',
    })),
  };
}

export function encodeAssociateReject({ result, source, reason }: AssociateReject): Buffer {
  return written(() => codec.sendAssociationReject(result, source, reason));
}

export function decodeAssociateReject(pdu: Buffer): AssociateReject {
  return read<AssociateReject>(pdu, 'associationRejected', 'association rejection');
}
