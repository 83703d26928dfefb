import type { Socket } from 'node:net';
import { createServer, type TLSSocket } from 'node:tls';
import type { Credentials } from '../tls/credentials.js';
import { troubleOf, type Trouble } from '../tls/trouble.js';
import { faultName } from '../wire/fault.js';

const ASK = 'Ask the PACS administrator';
const ADVICE: Record<Trouble, string> = {
  'not-tls': `It does not use TLS. ${ASK} to turn TLS on for this destination, or remove scp.tls.`,
  'no-common-ground': `It shares no TLS version or cipher with us. ${ASK} to enable TLS 1.2 or later, with ECDHE and AES-GCM.`,
  untrusted: `Its certificate is not signed by scp.tls.ca. ${ASK} for the certificates of its authority, up to the root, and add them to that file.`,
  'out-of-date': `Its certificate has expired or is not yet valid. Check this machine's clock. ${ASK} to renew it.`,
  'wrong-name': `Its certificate has a faulty name. ${ASK} to have it issued again.`,
  'wrong-purpose': `Its certificate is not for clients. ${ASK} for one that allows client authentication.`,
  'no-certificate': `It showed no certificate, and scp.tls.ca demands one. ${ASK} to set a client certificate for this destination.`,
  'ours-refused': `It refused our certificate. Check that scp.tls.cert has not expired. ${ASK} to trust it, or its authority.`,
  silent: `It did not finish in time. ${ASK} whether a firewall stands in between.`,
  'broken-off': `It hung up. ${ASK} whether it trusts scp.tls.cert, and what the PACS logged.`,
};

/** Never rejects. Gives null after a failure, when the socket is closed. */
export function handshake(
  socket: Socket,
  credentials: Credentials,
  withinMs: number,
  warn: (message: string) => void,
): Promise<TLSSocket | null> {
  return new Promise((resolve) => {
    // A server for this socket alone, since one for all does not tell whose handshake failed.
    const server = createServer({ ...credentials, requestCert: credentials.ca !== undefined });
    const fail = (code: string): void => {
      clearTimeout(timer);
      server.removeAllListeners();
      // Port monitors connect and say nothing.
      if (socket.bytesRead > 0) warn(`The TLS handshake failed (${code}). ${ADVICE[troubleOf(code)]}`);
      socket.destroy();
      resolve(null);
    };
    // Node's own handshakeTimeout counts silence only, so a trickle would outlast it.
    const timer = setTimeout(fail, withinMs, 'ETIMEDOUT');
    server.on('tlsClientError', (error, secure) => fail(String(secure.authorizationError ?? faultName(error))));
    server.on('secureConnection', (secure) => {
      clearTimeout(timer);
      secure.allowHalfOpen = true;
      resolve(secure);
    });
    // A peer that stops sending during the handshake is gone.
    socket.allowHalfOpen = false;
    server.emit('connection', socket);
  });
}
