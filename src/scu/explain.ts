import { troubleOf } from '../dimse/tls/trouble.js';
import { tlsAdvice } from './explain-tls.js';
import { isWeb, type DimsePeer, type WebPeer } from './peer.js';

export interface Nature {
  /** It may well work later. */
  passing?: boolean;
  /** The archive has said so itself. */
  busy?: boolean;
  /** It will fail for every patient. */
  general?: boolean;
  /** The archive has refused this very query, perhaps as too wide. */
  ofThisQuery?: boolean;
}

/** Says what happened and what to ask the PACS administrator. */
export class PeerError extends Error {
  override name = 'PeerError';

  /** `forLog` holds no IPP or name. `quote` is the archive's own comment, which may, and is for the operator alone. */
  constructor(
    readonly forLog: string,
    readonly nature: Nature = {},
    { quote = '', ...options }: ErrorOptions & { quote?: string } = {},
  ) {
    super(forLog + quote, options);
  }

  /** Its first sentence, which says what happened, with other advice. */
  withAdvice(advice: string): string {
    return `${this.forLog.replace(/(?<=\.) [A-Z][^]*/, '')} ${advice}${this.message.slice(this.forLog.length)}`;
  }
}

type AnyPeer = DimsePeer | WebPeer;

export const ASK = 'Ask the PACS administrator';
const MAX_QUOTE = 200;

export const nameOf = (peer: AnyPeer): string =>
  `Peer "${peer.name}" (${isWeb(peer) ? peer.url : `${peer.aeTitle} at ${peer.host}:${peer.port}`})`;

/** An archive's comment as a sentence to append, on one line and without our credentials, or ''. */
export function quoteOf(peer: AnyPeer, comment = ''): string {
  const { name, password = '' } = peer.user ?? {};
  const secrets = [
    password && btoa(Buffer.from(`${name}:${password}`).toString('latin1')),
    password,
    isWeb(peer) && peer.token,
  ];
  const said = secrets
    .reduce<string>((text, secret) => (secret ? text.replaceAll(secret, '***') : text), comment)
    .replace(/[\s\p{C}]+/gu, ' ')
    .trim();
  return said && ` It said: "${said.slice(0, MAX_QUOTE)}"`;
}

export function missingKey(peer: AnyPeer, keyword: string): PeerError {
  return new PeerError(
    `${nameOf(peer)} answered without ${keyword}, so we cannot tell whose images it lists. ` +
      `${ASK} to have that attribute returned in query answers.`,
  );
}

export const tooManyMatches = (peer: AnyPeer): PeerError =>
  new PeerError(`${nameOf(peer)} does not list all of it in one answer. ${ASK} about its limits.`);

/** Why no connection came about. */
export function unconnected(
  peer: AnyPeer,
  host: string,
  failure: { kind: 'unreachable' | 'tls'; code: string },
  cause?: unknown,
): PeerError {
  const { kind, code } = failure;
  if (kind === 'unreachable')
    return new PeerError(`${nameOf(peer)} ${unreachableText(code)}`, { passing: true, general: true }, { cause });
  const trouble = troubleOf(code);
  const [what, question] = tlsAdvice(trouble, { ...peer, host });
  return new PeerError(
    `${nameOf(peer)} failed the TLS handshake (${code}). ${what} ${ASK} ${question}.`,
    { passing: ['silent', 'broken-off'].includes(trouble), general: true },
    { cause },
  );
}

function unreachableText(code: string): string {
  if (code === 'ECONNREFUSED') {
    return `refused the connection. ${ASK} whether it is running, and whether the host and port in the configuration are right.`;
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') {
    return `has a host name that was not found. Check its spelling in the configuration. ${ASK} for the IP address.`;
  }
  return `could not be reached (${code}). ${ASK} whether the host is right, and whether a firewall stands in between.`;
}
