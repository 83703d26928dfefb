import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Caller, Listener, ListenOptions, Session } from '../types.js';
import { faultName } from '../wire/fault.js';
import { Link } from '../wire/link.js';
import { Association } from './association.js';
import { handshake } from './handshake.js';
import { DEFAULT_LIMITS, SPARE_CONNECTIONS } from './limits.js';
import type { Refusal } from './negotiate.js';

/** Rejects with Node's own error (EADDRINUSE, EACCES, ...) if the address cannot be bound. */
export async function listen(options: ListenOptions): Promise<Listener> {
  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const running = new Map<Association, Promise<unknown>>();
  const shakingHands = new Set<Socket>();

  function warn(message: string): void {
    try {
      options.warn(message);
    } catch {
      // A log that fails, as on a full disk, must not stop an association from being cleaned up.
    }
  }

  function admit(caller: Caller): Session | Refusal {
    const open = [...running.keys()].filter(({ established }) => established).length;
    return open < limits.associations ? options.admit(caller) : 'too-many-associations';
  }

  function associate(socket: Socket, host: string): void {
    const association = new Association(new Link(socket, limits.pduBytes), { host, limits, admit, warn });
    const ended = association.run().then(() => running.delete(association));
    running.set(association, ended);
  }

  function accept(socket: Socket): void {
    const host = (socket.remoteAddress ?? '').replace(/^::ffff:/, '');
    if (!options.tls) return associate(socket, host);
    shakingHands.add(socket);
    const complain = (message: string): void => void (server.listening && warn(`${host}: ${message}`));
    void handshake(socket, options.tls, limits.requestMs, complain).then((secure) => {
      shakingHands.delete(socket);
      if (secure) associate(secure, host);
    });
  }

  // Half open, so that a peer that has finished sending still gets its answers.
  const server = createServer({ allowHalfOpen: true }, accept);
  server.maxConnections = limits.associations + SPARE_CONNECTIONS;
  await once(server.listen(options.port, options.host), 'listening');
  server.on('error', (error) => warn(`A connection could not be accepted (${faultName(error)}).`));
  server.on('drop', () => warn(`A connection was dropped: ${server.maxConnections} are open.`));

  async function close(): Promise<void> {
    const socketsClosed = new Promise((resolve) => server.close(resolve));
    for (const socket of shakingHands) socket.destroy();
    for (const association of running.keys()) association.stop();
    await Promise.all([socketsClosed, ...running.values()]);
  }

  return { port: (server.address() as AddressInfo).port, close };
}
