import { connect, type Socket } from 'node:net';
import type { Address } from '../types.js';
import { AssociationError } from './failure.js';

export interface Timeouts {
  /** To connect, and again for the association to be accepted. */
  connectMs: number;
  /** Of silence while an echo, query or store is open. */
  answerMs: number;
  /** Of silence while a move is open. Some archives say nothing until the last image has gone. */
  moveMs: number;
  releaseMs: number;
}

export interface Remote extends Address {
  timeouts?: Partial<Timeouts>;
}

const DEFAULT_TIMEOUTS: Timeouts = { connectMs: 20_000, answerMs: 120_000, moveMs: 600_000, releaseMs: 5_000 };
/** Probes keep a firewall from forgetting the connection of a silent move. */
const KEEP_ALIVE_MS = 30_000;

export function timeoutsOf(remote: Remote): Timeouts {
  return { ...DEFAULT_TIMEOUTS, ...remote.timeouts };
}

export function openSocket({ host, port }: Address, withinMs: number, signal?: AbortSignal): Promise<Socket> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const socket = connect({ host, port, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS });
    const fail = (code: string): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      socket.destroy();
      reject(new AssociationError({ kind: 'unreachable', code }));
    };
    const giveUp = (): void => fail('ECANCELED');
    signal?.addEventListener('abort', giveUp);
    const timer = setTimeout(fail, withinMs, 'ETIMEDOUT');
    const onError = (error: NodeJS.ErrnoException): void => fail(error.code ?? error.name);
    socket.on('error', onError).once('connect', () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
      resolve(socket.off('error', onError));
    });
  });
}
