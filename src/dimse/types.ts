import type { Dataset } from '../dicom/dataset.js';
import type { Credentials } from './tls/credentials.js';

export interface Address {
  aeTitle: string;
  host: string;
  port: number;
}

export interface Caller {
  callingAe: string;
  calledAe: string;
  /** The IP address, IPv4 without the ::ffff: prefix. */
  host: string;
}

export type Rejection = 'called-ae-not-recognized' | 'calling-ae-not-recognized';

export interface Answer {
  status: number;
  /** Error Comment; cut to 64 characters on the wire. */
  comment?: string;
}

export interface StoreRequest {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntax: string;
  /** Set on the sub-operations of a C-MOVE, by archives that say so. */
  moveOriginator?: { aeTitle: string; messageId: number };
}

/** Takes one dataset's raw bytes. Exactly one of `finish` and `abandon` is called. */
export interface StoreSink {
  /** The sink keeps `chunk`. While a returned promise is open, the socket is paused. Never throws or rejects. */
  write(chunk: Buffer): Promise<void> | undefined;
  /** The last fragment is in. The answer goes to the peer. */
  finish(): Promise<Answer>;
  /** The dataset was cut off. */
  abandon(): void;
}

export interface Counts {
  remaining?: number;
  completed?: number;
  failed?: number;
  warning?: number;
}

/** One accepted association. Only the SOP classes of the services that it has are accepted, and Verification. */
export interface Session {
  store?(request: StoreRequest): StoreSink;
  /** Each match is sent as a pending response, then Success. */
  find?(query: Dataset): Dataset[] | Promise<Dataset[]>;
  move?(query: Dataset, destination: string, pending: (counts: Counts) => void): Promise<Answer & Counts>;
  /** Called once, after every `finish` has settled. 'released' means that the peer asked for release between messages. */
  end(how: 'released' | 'broken'): void;
}

export interface Limits {
  /** The longest P-DATA PDU, as announced to peers. */
  pduBytes: number;
  /** The largest dataset of one C-STORE. */
  objectBytes: number;
  /** Associations open at once. One more is told to try again later. */
  associations: number;
  /** For the TLS handshake, if any, and again for the association request. */
  requestMs: number;
  /** How long an associated peer may keep us waiting. Time spent in our own handlers does not count. */
  idleMs: number;
}

export interface ListenOptions {
  host: string;
  port: number;
  admit(caller: Caller): Session | Rejection;
  /** Protocol trouble, in words that hold no element values. */
  warn(message: string): void;
  limits?: Partial<Limits>;
  /** With it, only TLS is spoken. With its `ca`, peers must show a certificate. */
  tls?: Credentials;
}

export interface Listener {
  port: number;
  /** Stops listening, lets answers that are under way go out, aborts the associations and ends their sessions. */
  close(): Promise<void>;
}
