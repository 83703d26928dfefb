import { decodeAssociateRequest, encodeAssociateAccept, encodeAssociateReject } from '../library.js';
import type { Caller, Limits, Session } from '../types.js';
import { Channel } from '../wire/channel.js';
import { faultName } from '../wire/fault.js';
import { hasOurContext, hasOurVersion } from '../wire/items.js';
import type { Arrival, Link } from '../wire/link.js';
import {
  ProtocolError,
  PROVIDER_ABORT,
  RELEASE_REQUEST,
  RELEASE_RESPONSE,
  USER_ABORT,
  type Payload,
} from '../wire/pdu.js';
import { answerContext, REJECTS, type Refusal } from './negotiate.js';
import { serve } from './services.js';
import { ACTIONS, type State } from './states.js';

export interface AssociationOptions {
  host: string;
  limits: Limits;
  admit(caller: Caller): Session | Refusal;
  warn(message: string): void;
}

interface Ending {
  lastPdu?: Buffer;
  released?: boolean;
  warning?: string;
}

function endingAfter(error: unknown): Ending {
  return error instanceof ProtocolError
    ? { lastPdu: PROVIDER_ABORT, warning: `Aborted, because the peer sent ${error.message}.` }
    : { lastPdu: USER_ABORT, warning: `Aborted after an internal error (${faultName(error)}).` };
}

/** One incoming connection, from its first byte to its end. */
export class Association {
  private open: { session: Session; channel: Channel } | null = null;
  private parting: 'releasing' | 'colliding' | null = null;
  private peer: string;

  constructor(
    private readonly link: Link,
    private readonly options: AssociationOptions,
  ) {
    this.peer = options.host;
  }

  get established(): boolean {
    return this.open !== null;
  }

  /** Never rejects. When it resolves, no sink is open, the session has ended and the socket is closing. */
  async run(): Promise<void> {
    const { lastPdu, released, warning } = await this.converse().catch(endingAfter);
    if (warning) this.warn(warning);
    this.guarded(() => this.open?.channel.abandon());
    this.guarded(() => this.open?.session.end(released ? 'released' : 'broken'));
    this.open = null;
    this.link.close(lastPdu);
  }

  /** Aborts once the answer that is under way has gone out. */
  stop(): void {
    this.link.interrupt();
  }

  private get state(): State {
    if (!this.open) return 'awaiting-request';
    return this.parting ?? (this.open.channel.midMessage ? 'mid-message' : 'between-messages');
  }

  private async converse(): Promise<Ending> {
    const { requestMs, idleMs } = this.options.limits;
    for (;;) {
      const waitMs = this.parting ? Math.min(idleMs, requestMs) : this.open ? idleMs : requestMs;
      const ending = await this.act(await this.link.read(waitMs));
      if (ending) return ending;
    }
  }

  private act(arrival: Arrival): Ending | null | Promise<null> {
    const where = this.state.replace('-', ' ');
    switch (ACTIONS[this.state][arrival.kind]) {
      case 'negotiate':
        return this.negotiate((arrival as { pdu: Buffer }).pdu);
      case 'receive':
        return this.receive(arrival as Payload);
      case 'release':
        return { lastPdu: RELEASE_RESPONSE, released: true };
      case 'release-cut-off':
        return { lastPdu: RELEASE_RESPONSE, warning: 'The peer released mid message; that message was dropped.' };
      case 'ask-release':
        this.link.send([RELEASE_REQUEST]);
        this.parting = 'releasing';
        return null;
      case 'collide':
        this.parting = 'colliding';
        return null;
      case 'part':
        return { released: true };
      case 'too-late':
        return {
          lastPdu: USER_ABORT,
          warning: 'The peer sent more as it was asked for a release. Raise scp.idleSeconds if that recurs.',
        };
      case 'refuse':
        throw new ProtocolError(`an unexpected ${arrival.kind} PDU (${where})`);
      case 'time-out':
        return { lastPdu: USER_ABORT, warning: `Aborted after ${this.options.limits.idleMs / 1000} s of silence.` };
      case 'stop':
        return { lastPdu: USER_ABORT };
      case 'lose':
        return { warning: `The peer left without a release (${arrival.kind}, ${where}).` };
      case 'hang-up':
        return {};
    }
  }

  private negotiate(pdu: Buffer): Ending | null {
    const request = decodeAssociateRequest(pdu);
    const { callingAe, calledAe, maxPdu: peerMaxPdu } = request;
    const { host, limits } = this.options;
    this.peer = `${callingAe.replace(/[^ -~]/g, '?')} at ${host}`;
    if (new Set(request.contexts.map(({ id }) => id)).size < request.contexts.length) {
      throw new ProtocolError('two presentation contexts with one ID');
    }

    const foreign = !hasOurVersion(pdu) ? 'unknown-version' : !hasOurContext(pdu) ? 'unknown-context' : null;
    if (foreign) {
      const warning = 'Rejected, because its protocol version or application context is not that of DICOM.';
      return { lastPdu: encodeAssociateReject(REJECTS[foreign]), warning };
    }

    const session = this.guarded(() => this.options.admit({ callingAe, calledAe, host })) ?? 'internal-error';
    if (session === 'too-many-associations')
      this.warn(`Told to try later: ${limits.associations} associations are open.`);
    if (typeof session === 'string') return { lastPdu: encodeAssociateReject(REJECTS[session]) };

    const contexts = request.contexts.map((proposed) => answerContext(proposed, session));
    const store = session.store?.bind(session);
    const { objectBytes, pduBytes } = limits;
    const channel = new Channel(this.link, { contexts, peerMaxPdu, store, objectBytes, warn: this.warn });
    this.open = { session, channel };
    if (channel.contexts.size === 0) this.warn('None of the proposed SOP classes and transfer syntaxes is supported.');
    this.link.send([encodeAssociateAccept(request, { maxPdu: pduBytes, contexts })]);
    return null;
  }

  private async receive(payload: Payload): Promise<null> {
    const { session, channel } = this.open!;
    const message = await channel.take(payload);
    if (message) await serve(message, session, channel, this.warn);
    // A peer that sends requests and reads no answers must not fill our memory.
    if (payload.last) await this.link.drained(this.options.limits.idleMs);
    return null;
  }

  private guarded<T>(call: () => T): T | undefined {
    try {
      return call();
    } catch (error) {
      this.warn(`Internal error (${faultName(error)}).`);
    }
  }

  private readonly warn = (message: string): void => this.options.warn(`${this.peer}: ${message}`);
}
