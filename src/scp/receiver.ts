import { DEFAULT_LIMITS } from '../dimse/server/limits.js';
import { listen } from '../dimse/server/listen.js';
import { readCredentials, type TlsFiles } from '../dimse/tls/credentials.js';
import type { Listener } from '../dimse/types.js';
import { causeOf, errorCode } from '../store/errors.js';
import type { Log } from '../store/log.js';
import type { Rejected } from '../store/rejections.js';
import type { Spool } from '../store/spool/spool.js';
import { createGate, type AdmissionRules } from './admission.js';
import { spoolSession } from './session.js';

export interface ReceiverOptions extends AdmissionRules {
  host: string;
  port: number;
  tls?: TlsFiles | null;
  maxAssociations?: number;
  idleSeconds?: number;
  onRejected?: (rejected: Rejected) => void;
}

const LISTEN_ADVICE: Record<string, string> = {
  EADDRINUSE: 'Stop the program that uses the port, or change scp.port.',
  EACCES: 'Ports under 1024 need privileges; change scp.port.',
};

/** The Storage SCP. */
export async function startReceiver(options: ReceiverOptions, spool: Spool, log: Log): Promise<Listener> {
  const {
    host,
    port,
    maxAssociations = DEFAULT_LIMITS.associations,
    idleSeconds = DEFAULT_LIMITS.idleMs / 1000,
  } = options;
  const tls = options.tls ? readCredentials(options.tls, 'scp.tls') : undefined;
  const gate = await createGate(options);
  try {
    return await listen({
      host,
      port,
      tls,
      limits: { associations: maxAssociations, idleMs: 1000 * idleSeconds },
      warn: (message) => log.warn(message),
      admit(caller) {
        const sender = `${caller.callingAe}@${caller.host}`;
        const verdict = gate(caller);
        if ('wish' in verdict) return spoolSession(spool, log, { sender, wish: verdict.wish }, options.aeTitle);
        log.warn(`Rejected ${sender}. ${verdict.advice}`);
        options.onRejected?.({
          at: Date.now(),
          callingAe: caller.callingAe,
          host: caller.host,
          advice: verdict.advice,
        });
        return verdict.rejection;
      },
    });
  } catch (error) {
    const advice = LISTEN_ADVICE[errorCode(error)] ?? 'Set scp.host to an address of this machine.';
    throw new Error(`Cannot listen on ${host}:${port}: ${causeOf(error)}. ${advice}`, { cause: error });
  }
}
