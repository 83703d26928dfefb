import type { AssociateAccept } from '../library.js';
import { CommandField, decodeCommand, encodeCommand, responseTo, type Command } from './command.js';
import { IncomingStore, type StoreOptions } from './incoming-store.js';
import type { Link } from './link.js';
import { ContextResult, dataPdus, ProtocolError, type Context, type Payload } from './pdu.js';

export interface Message {
  context: Context;
  command: Command;
  /** Still encoded, in the context's transfer syntax. */
  dataset: Buffer | null;
}

export interface ChannelOptions extends StoreOptions {
  /** As negotiated; only the accepted ones are used. */
  contexts: AssociateAccept['contexts'];
  peerMaxPdu: number;
}

export const MAX_COMMAND_BYTES = 64 * 1024;
/** For datasets that are held in memory: queries, matches and lists of failed instances. */
export const MAX_IDENTIFIER_BYTES = 4 * 1024 * 1024;

/** The DIMSE messages of one established association, in either role. */
export class Channel {
  readonly contexts: ReadonlyMap<number, Context>;
  private current: { context: Context; command?: Command; store?: IncomingStore } | null = null;
  private parts: Buffer[] = [];
  private partBytes = 0;

  constructor(
    private readonly link: Link,
    private readonly options: ChannelOptions,
  ) {
    const accepted = options.contexts.filter(({ result }) => result === ContextResult.Accepted);
    this.contexts = new Map(accepted.map((context) => [context.id, context]));
  }

  get midMessage(): boolean {
    return this.current !== null;
  }

  get isStoring(): boolean {
    return this.current?.store !== undefined;
  }

  /**
   * Takes the next data frame, and returns the message that it completes, if any. A C-STORE request is not returned:
   * it goes to the sink and is answered here. Await each call before the next. Throws ProtocolError.
   */
  async take({ contextId, isCommand, last, bytes }: Payload): Promise<Message | null> {
    const context = this.contexts.get(contextId);
    if (!context) throw new ProtocolError(`data on presentation context ${contextId}, which was not accepted`);
    const current = (this.current ??= { context });
    if (current.context !== context) throw new ProtocolError('one message on two presentation contexts');
    if (isCommand && current.command) throw new ProtocolError('a command where a dataset was due');
    if (!isCommand && !current.command) throw new ProtocolError('a dataset without a command');

    if (current.store) await current.store.write(bytes);
    else this.gather(bytes, isCommand ? MAX_COMMAND_BYTES : MAX_IDENTIFIER_BYTES);
    if (!last) return null;

    const command = (current.command ??= decodeCommand(this.gathered()));
    if (command.field === CommandField.Store) current.store ??= new IncomingStore(command, context, this.options);
    if (isCommand && command.hasDataset) return null;

    this.current = null;
    if (!current.store) return { context, command, dataset: command.hasDataset ? this.gathered() : null };
    this.send(context, responseTo(command, await current.store.finish()));
    return null;
  }

  send({ id: contextId }: Context, command: Omit<Command, 'hasDataset'>, dataset?: Buffer): void {
    const pdus = (isCommand: boolean, bytes: Buffer): Buffer[] =>
      dataPdus({ contextId, isCommand, last: true, bytes }, this.options.peerMaxPdu);
    const head = pdus(true, encodeCommand({ ...command, hasDataset: dataset !== undefined }));
    this.link.send(dataset ? head.concat(pdus(false, dataset)) : head);
  }

  /** Drops the message that is under way. Call it whenever the association ends. */
  abandon(): void {
    const store = this.current?.store;
    this.current = null;
    store?.abandon();
  }

  private gather(bytes: Buffer, limit: number): void {
    this.partBytes += bytes.length;
    if (this.partBytes > limit) throw new ProtocolError(`a command or query of more than ${limit} bytes`);
    // Copied, so that a small fragment does not keep a whole socket buffer alive.
    if (bytes.length > 0) this.parts.push(Buffer.from(bytes));
  }

  private gathered(): Buffer {
    this.partBytes = 0;
    return Buffer.concat(this.parts.splice(0));
  }
}
