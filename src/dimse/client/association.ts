import type { AssociateAccept } from '../library.js';
import { isPending } from '../status.js';
import type { Answer, Counts } from '../types.js';
import { Channel, type Message } from '../wire/channel.js';
import { RESPONSE_BIT, type Command } from '../wire/command.js';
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
  ) {
    // The channel warns only of a C-STORE that it refused, and none is due on our contexts.
    this.channel = new Channel(link, { contexts, peerMaxPdu: maxPdu, warn: () => {} });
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
  async request({ context, command, dataset, silenceMs, onPending }: Request): Promise<Answer & Counts> {
    const messageId = (this.messageId = (this.messageId % MAX_MESSAGE_ID) + 1);
    this.channel.send(context, { ...command, messageId, sopClassUid: context.sopClassUid }, dataset);
    for (;;) {
      const response = await this.nextMessage(silenceMs);
      const { field, respondingTo = messageId, status } = response.command;
      if (field !== (command.field | RESPONSE_BIT) || respondingTo !== messageId || status === undefined) {
        throw new ProtocolError('a message that does not answer our request');
      }
      if (!isPending(status)) return answerOf(status, response.command);
      onPending?.(response);
    }
  }

  private async nextMessage(silenceMs: number): Promise<Message> {
    for (;;) {
      const arrival = await this.link.read(silenceMs);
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
): Promise<T> {
  const timeouts = timeoutsOf(remote);
  const link = new Link(await openSocket(remote, timeouts.connectMs), MAX_PDU_BYTES);
  try {
    const result = await work(new Association(link, await negotiate(link, remote, callingAe, proposals), timeouts));
    await release(link, timeouts.releaseMs);
    return result;
  } catch (error) {
    link.close(USER_ABORT);
    throw error instanceof ProtocolError ? new AssociationError({ kind: 'garbled', what: error.message }) : error;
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
