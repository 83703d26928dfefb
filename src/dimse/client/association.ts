import { isPending } from '../status.js';
import type { Answer, Counts } from '../types.js';
import { Channel, type Message } from '../wire/channel.js';
import { CommandField, RESPONSE_BIT, type Command } from '../wire/command.js';
import type { StoreOptions } from '../wire/incoming-store.js';
import { Link } from '../wire/link.js';
import {
  MAX_PDU_BYTES,
  ProtocolError,
  RELEASE_REQUEST,
  RELEASE_RESPONSE,
  USER_ABORT,
  type Context,
} from '../wire/pdu.js';
import { openSocket, timeoutsOf, type Remote, type Timeouts } from './connection.js';
import { AssociationError, unexpected } from './failure.js';
import { negotiate, type Accepted, type Proposal } from './negotiate.js';

export interface Request {
  context: Context;
  command: Omit<Command, 'hasDataset' | 'messageId' | 'sopClassUid'>;
  /** Encoded in the context's transfer syntax. */
  dataset?: Buffer;
  /** How long the request may go without progress. */
  silenceMs: number;
  /** Says whether the response shows progress. */
  onPending?: (response: Message) => boolean;
  onFinal?: (response: Message) => void;
  /** Sends C-CANCEL. The request then ends with the peer's final status, or throws if none comes in time. */
  signal?: AbortSignal;
  /** When work on the request was last seen elsewhere. That counts as progress. */
  lastSeenAt?: () => number;
}

export interface AssociationOptions {
  /** Takes the C-STORE requests of a C-GET. */
  store?: StoreOptions['store'];
  /** Breaks the association off, once a request that was cancelled has had its time to end. */
  signal?: AbortSignal;
}

export const MEDIUM_PRIORITY = 0;
const MAX_MESSAGE_ID = 0xffff;
const ANSWER_KEYS = ['comment', 'remaining', 'completed', 'failed', 'warning'] as const;

/** An association that we opened. It carries one request at a time. */
export class Association {
  private readonly channel: Channel;
  private readonly deniedRoles: string[];
  private messageId = 0;

  constructor(
    private readonly link: Link,
    { contexts, maxPdu, deniedRoles }: Accepted,
    readonly timeouts: Timeouts,
    store: AssociationOptions['store'],
  ) {
    this.deniedRoles = deniedRoles;
    // The channel warns only of a C-STORE that it refused, which the count of images brings out.
    this.channel = new Channel(link, { contexts, peerMaxPdu: maxPdu, store, warn: () => {} });
  }

  accepted({ sopClassUid, transferSyntaxes, asProvider }: Proposal): Context | undefined {
    if (asProvider && this.deniedRoles.includes(sopClassUid)) return undefined;
    return [...this.channel.contexts.values()].find(
      (context) => context.sopClassUid === sopClassUid && transferSyntaxes.includes(context.transferSyntax),
    );
  }

  required(proposal: Proposal): Context {
    const context = this.accepted(proposal);
    if (!context) throw new AssociationError({ kind: 'unsupported' });
    return context;
  }

  /** Resolves only on a final status. Every other end throws, and leaves the association of no further use. */
  async request(request: Request): Promise<Answer & Counts> {
    const { context, command, dataset, signal } = request;
    signal?.throwIfAborted();
    const messageId = (this.messageId = (this.messageId % MAX_MESSAGE_ID) + 1);
    const cancel = (): void => this.channel.send(context, { field: CommandField.Cancel, respondingTo: messageId });
    this.channel.send(context, { ...command, messageId, sopClassUid: context.sopClassUid }, dataset);
    signal?.addEventListener('abort', cancel);
    try {
      return await this.finalAnswer(request, messageId);
    } finally {
      signal?.removeEventListener('abort', cancel);
      this.channel.abandon();
    }
  }

  private async finalAnswer(request: Request, messageId: number): Promise<Answer & Counts> {
    const { command, silenceMs, lastSeenAt } = request;
    let progressAt = Date.now();
    const leftMs = (): number => Math.min(silenceMs, progressAt + silenceMs - Date.now());
    for (;;) {
      const arrival = await this.link.read(Math.max(0, leftMs()));
      if (arrival.kind === 'release-request') this.link.close(RELEASE_RESPONSE);
      if (arrival.kind !== 'data' && arrival.kind !== 'silence') throw unexpected(arrival, silenceMs);
      if (arrival.kind === 'data') {
        const isImage = this.channel.isStoring;
        const response = await this.channel.take(arrival);
        if (isImage) progressAt = Date.now();
        if (!response) continue;
        const { field, respondingTo = messageId, status } = response.command;
        if (field !== (command.field | RESPONSE_BIT) || respondingTo !== messageId || status === undefined) {
          throw new ProtocolError('a message that does not answer our request');
        }
        if (!isPending(status)) {
          request.onFinal?.(response);
          return answerOf(status, response.command);
        }
        if (request.onPending?.(response)) progressAt = Date.now();
      }
      if (leftMs() <= 0) progressAt = Math.max(progressAt, lastSeenAt?.() ?? 0);
      if (leftMs() <= 0) throw new AssociationError({ kind: 'timeout', ms: silenceMs });
    }
  }
}

export interface Opened {
  /** Aborts the association if `work` throws. */
  use<T>(work: (association: Association) => Promise<T>): Promise<T>;
  release(): Promise<void>;
}

export async function openAssociation(
  remote: Remote,
  callingAe: string,
  proposals: Proposal[],
  { store, signal }: AssociationOptions = {},
): Promise<Opened> {
  const timeouts = timeoutsOf(remote);
  const link = new Link(await openSocket(remote, timeouts.connectMs, signal), MAX_PDU_BYTES);
  const breakOff = (): void => void setTimeout(() => link.interrupt(), timeouts.releaseMs).unref();
  signal?.addEventListener('abort', breakOff);
  const abort = (error: unknown): never => {
    signal?.removeEventListener('abort', breakOff);
    link.close(USER_ABORT);
    signal?.throwIfAborted();
    // In TLS 1.3 the verdict on our certificate comes after the handshake.
    if (link.fault?.includes('_ALERT_')) throw new AssociationError({ kind: 'tls', code: link.fault });
    throw error instanceof ProtocolError ? new AssociationError({ kind: 'garbled', what: error.message }) : error;
  };
  const accepted = await negotiate(link, remote, callingAe, proposals).catch(abort);
  const association = new Association(link, accepted, timeouts, store);
  return {
    use: (work) => Promise.resolve(association).then(work).catch(abort),
    release: () => release(link, timeouts.releaseMs).finally(() => signal?.removeEventListener('abort', breakOff)),
  };
}

/** Opens an association for `work`; releases it afterwards, or aborts it if `work` throws. */
export async function withAssociation<T>(
  remote: Remote,
  callingAe: string,
  proposals: Proposal[],
  work: (association: Association) => Promise<T>,
  options: AssociationOptions = {},
): Promise<T> {
  const opened = await openAssociation(remote, callingAe, proposals, options);
  const result = await opened.use(work);
  await opened.release();
  return result;
}

/**
 * The work is done, so nothing that the peer does now is a failure. Data may still be on its way (PS3.8 Sta7). If both
 * sides ask at once, the one that opened the association answers first (Sta9, then Sta11).
 */
async function release(link: Link, withinMs: number): Promise<void> {
  const deadline = performance.now() + withinMs;
  link.send([RELEASE_REQUEST]);
  for (let expected = ['data', 'release-request']; ;) {
    const leftMs = deadline - performance.now();
    const { kind } = await link.read(Math.max(0, leftMs)).catch(() => ({ kind: 'garbled' }));
    if (kind === 'release-response') return link.close();
    if (leftMs <= 0 || !expected.includes(kind)) return link.close(USER_ABORT);
    if (kind !== 'release-request') continue;
    link.send([RELEASE_RESPONSE]);
    expected = [];
  }
}

function answerOf(status: number, command: Command): Answer & Counts {
  const given = ANSWER_KEYS.filter((key) => command[key] !== undefined);
  return { status, ...Object.fromEntries(given.map((key) => [key, command[key]])) };
}
