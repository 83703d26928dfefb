import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { User } from '../library.js';
import type { Credentials } from '../tls/credentials.js';
import type { Address } from '../types.js';
import { faultName } from '../wire/fault.js';
import { AssociationError } from './failure.js';

export interface Timeouts {
  /** To connect, again for the TLS handshake, and again for the association to be accepted. */
  connectMs: number;
  /** Of silence while an echo, query or store is open. */
  answerMs: number;
  /** Without progress while a move is open. Some archives say nothing until the last image has gone. */
  moveMs: number;
  releaseMs: number;
}

export interface Remote extends Address {
  timeouts?: Partial<Timeouts>;
  user?: User;
  /** `serverName` is the name that its certificate must hold, where that is not `host`. */
  tls?: Credentials & { serverName?: string };
}

const DEFAULT_TIMEOUTS: Timeouts = { connectMs: 20_000, answerMs: 120_000, moveMs: 600_000, releaseMs: 5_000 };
/** Probes keep a firewall from forgetting the connection of a silent move. */
const KEEP_ALIVE_MS = 30_000;

export function timeoutsOf(remote: Pick<Remote, 'timeouts'>): Timeouts {
  return { ...DEFAULT_TIMEOUTS, ...remote.timeouts };
}

/** Gives the socket once it is `ready`. Whatever comes first instead closes it, and is a failure of this kind. */
function whenReady(
  socket: Socket,
  ready: string,
  kind: 'unreachable' | 'tls',
  withinMs: number,
  signal?: AbortSignal,
): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const fail = (code: string): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      socket.destroy();
      reject(new AssociationError({ kind, code }));
    };
    const giveUp = (): void => fail('ECANCELED');
    signal?.addEventListener('abort', giveUp);
    const timer = setTimeout(fail, withinMs, 'ETIMEDOUT');
    const onError = (error: Error): void => fail(faultName(error));
    socket.on('error', onError).once(ready, () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      resolve(socket.off('error', onError));
    });
  });
}

export async function openSocket(
  { host, port, tls }: Pick<Remote, 'host' | 'port' | 'tls'>,
  withinMs: number,
  signal?: AbortSignal,
): Promise<Socket> {
  signal?.throwIfAborted();
  const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
  await whenReady(socket, 'connect', 'unreachable', withinMs, signal);
  if (!tls) return socket;
  const { serverName = host, ...credentials } = tls;
  // The certificate is checked against `host`. An address may not be sent as a server name (RFC 6066).
  const names = { host: serverName, servername: isIP(serverName) ? undefined : serverName };
  const secure = connectTls({ ...credentials, ...names, socket, rejectUnauthorized: true });
  return whenReady(secure, 'secureConnect', 'tls', withinMs, signal);
}
