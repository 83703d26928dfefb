import { Status } from '../status.js';
import type { Answer, StoreRequest, StoreSink } from '../types.js';
import type { Command } from './command.js';
import { faultName } from './fault.js';
import type { Context } from './pdu.js';
import { isStorageClass } from './sop-classes.js';

export const MAX_OBJECT_BYTES = 4 * 1024 ** 3;

export interface StoreOptions {
  /** Without it, every C-STORE is refused. */
  store?: (request: StoreRequest) => StoreSink;
  objectBytes?: number;
  warn(message: string): void;
}

function requestOf(command: Command, { sopClassUid, transferSyntax }: Context): StoreRequest {
  const { sopInstanceUid = '', moveOriginatorAe: aeTitle, moveOriginatorMessageId: messageId } = command;
  const request = { sopClassUid, sopInstanceUid, transferSyntax };
  return aeTitle && messageId !== undefined ? { ...request, moveOriginator: { aeTitle, messageId } } : request;
}

/** One C-STORE on its way into a sink. Once it is refused, the rest of its dataset is read and dropped. */
export class IncomingStore {
  private sink: StoreSink | null = null;
  private refusal: Answer = { status: Status.ProcessingFailure };
  private bytes = 0;

  constructor(
    command: Command,
    context: Context,
    private readonly options: StoreOptions,
  ) {
    if (!options.store || !isStorageClass(context.sopClassUid) || command.sopClassUid !== context.sopClassUid) {
      this.refuse(Status.SopClassNotSupported, 'The SOP class was not accepted for storage on this context');
    } else if (!command.hasDataset || !command.sopInstanceUid) {
      this.refuse(Status.CannotUnderstand, 'The request lacks a dataset or a SOP Instance UID');
    } else {
      try {
        this.sink = options.store(requestOf(command, context));
      } catch (error) {
        this.fail(error);
      }
    }
  }

  write(chunk: Buffer): Promise<void> | undefined {
    if (!this.sink || chunk.length === 0) return;
    const { objectBytes = MAX_OBJECT_BYTES } = this.options;
    this.bytes += chunk.length;
    if (this.bytes <= objectBytes) return this.sink.write(chunk);
    this.abandon();
    this.refuse(Status.OutOfResources, `The object is over the limit of ${objectBytes} bytes`);
  }

  async finish(): Promise<Answer> {
    const sink = this.takeSink();
    try {
      if (sink) return await sink.finish();
    } catch (error) {
      this.fail(error);
    }
    return this.refusal;
  }

  abandon(): void {
    this.takeSink()?.abandon();
  }

  private takeSink(): StoreSink | null {
    const { sink } = this;
    this.sink = null;
    return sink;
  }

  /** Out of Resources is the status on which senders keep the image and try again. */
  private fail(error: unknown): void {
    this.refuse(Status.OutOfResources, `The object could not be stored (${faultName(error)})`);
  }

  private refuse(status: number, comment: string): void {
    this.refusal = { status, comment };
    this.options.warn(`C-STORE refused. ${comment}.`);
  }
}
