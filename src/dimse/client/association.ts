import type { AssociateAccept } from '../library.js';
import { isPending } from '../status.js';
import type { Answer, Counts } from '../types.js';
import { Channel, type Message } from '../wire/channel.js';
import { CommandField, RESPONSE_BIT, type Command } from '../wire/command.js';
import type { StoreOptions } from '../wire/incoming-store.js';
import { Link } from '../wire/link.js';
import { MAX_PDU_BYTES, ProtocolError, RELEASE_REQUEST, USER_ABORT, type Context } from '../wire/pdu.js';
import { openSocket, timeoutsOf, type Remote, type Timeouts } from './connection.js';
import { AssociationError, unexpected } from './failure.js';
import { negotiate, type Proposal } from './negotiate.js';

export interface Request {
  context: Context;
  command: Omit<Command, 'hasDataset' | 'messageId' | 'sopClassUid'>;
  /** Encoded in the context's transfer syntax. */
  dataset?: Buffer;
  silenceMs: number;
  onPending?: (response: Message) => void;
  /** Sends C-CANCEL. The request then ends with the peer's final status, or throws if none comes in time. */
  signal?: AbortSignal;
  /** When work on the request was last seen elsewhere. Silence is counted from then too. */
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
  private messageId = 0;

  constructor(
    private readonly link: Link,
    { contexts, maxPdu }: AssociateAccept,
    readonly timeouts: Timeouts,
    store: AssociationOptions['store'],
  ) {
    // The channel warns only of a C-STORE that it refused, which the count of images brings out.
    this.channel = new Channel(link, { contexts, peerMaxPdu: maxPdu, store, warn: () => {} });
  }

  accepted({ sopClassUid, transferSyntaxes }: Proposal): Context | undefined {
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
      for (;;) {
        const response = await this.nextMessage(request);
        const { field, respondingTo = messageId, status } = response.command;
        if (field !== (command.field | RESPONSE_BIT) || respondingTo !== messageId || status === undefined) {
          throw new ProtocolError('a message that does not answer our request');
        }
        if (!isPending(status)) return answerOf(status, response.command);
        request.onPending?.(response);
      }
    } finally {
      signal?.removeEventListener('abort', cancel);
      this.channel.abandon();
    }
  }

  private async nextMessage({ silenceMs, lastSeenAt }: Request): Promise<Message> {
    for (;;) {
      const arrival = await this.link.read(silenceMs);
      if (arrival.kind === 'silence' && Date.now() - (lastSeenAt?.() ?? 0) < silenceMs) continue;
      if (arrival.kind !== 'data') throw unexpected(arrival, silenceMs);
      const message = await this.channel.take(arrival);
      if (message) return message;
    }
  }
}

/** Opens an association for `work`; releases it afterwards, or aborts it if `work` throws. */
export async function withAssociation<T>(
  remote: Remote,
  callingAe: string,
  proposals: Proposal[],
  work: (association: Association) => Promise<T>,
  { store, signal }: AssociationOptions = {},
): Promise<T> {
  const timeouts = timeoutsOf(remote);
  const link = new Link(await openSocket(remote, timeouts.connectMs, signal), MAX_PDU_BYTES);
  const breakOff = (): void => void setTimeout(() => link.interrupt(), timeouts.releaseMs).unref();
  signal?.addEventListener('abort', breakOff);
  try {
    const accept = await negotiate(link, remote, callingAe, proposals);
    const result = await work(new Association(link, accept, timeouts, store));
    await release(link, timeouts.releaseMs);
    return result;
  } catch (error) {
    link.close(USER_ABORT);
    signal?.throwIfAborted();
    // In TLS 1.3 the verdict on our certificate comes after the handshake.
    if (link.fault?.includes('_ALERT_')) throw new AssociationError({ kind: 'tls', code: link.fault });
    throw error instanceof ProtocolError ? new AssociationError({ kind: 'garbled', what: error.message }) : error;
  } finally {
    signal?.removeEventListener('abort', breakOff);
  }
}

/** The work is done, so nothing that the peer does now is a failure. */
async function release(link: Link, withinMs: number): Promise<void> {
  link.send([RELEASE_REQUEST]);
  const arrival = await link.read(withinMs).catch(() => null);
  link.close(arrival?.kind === 'release-response' ? undefined : USER_ABORT);
}

function answerOf(status: number, command: Command): Answer & Counts {
  const given = ANSWER_KEYS.filter((key) => command[key] !== undefined);
  return { status, ...Object.fromEntries(given.map((key) => [key, command[key]])) };
}
