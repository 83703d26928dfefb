import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { createSecureContext } from 'node:tls';
import { getRequestListener } from '@hono/node-server';
import type { WebConfig } from '../app/config/schema.js';
import { causeOf, errorCode, UsageError } from '../app/errors.js';
import type { Node } from '../app/node.js';
import { Desk } from '../app/serve/desk.js';
import type { Page } from '../app/serve/serve.js';
import { addressOf } from './address.js';
import { routesFor } from './routes.js';

/** How long answers that are under way may take once the node stops. */
const GRACE_MS = 500;
const UPLOAD_MS = 6 * 3_600_000;

async function credentialsOf(tls: NonNullable<WebConfig['tls']>): Promise<{ cert: Buffer; key: Buffer }> {
  try {
    const credentials = { cert: await readFile(tls.cert), key: await readFile(tls.key) };
    createSecureContext(credentials);
    if (credentials.cert.length === 0 || credentials.key.length === 0) throw new Error('a file is empty');
    return credentials;
  } catch (error) {
    throw new UsageError(
      `web.tls cannot be used: ${causeOf(error)}. Check that ${tls.cert} is a PEM certificate, and ${tls.key} its key, without a passphrase.`,
    );
  }
}

/** Where the page is while `serve` runs. */
export async function originOfPage(web: WebConfig): Promise<string> {
  return addressOf(web, web.tls ? (await credentialsOf(web.tls)).cert : undefined).originAt(web.port);
}

/** Opens the page and its API, under a new token. */
export async function startPage(node: Node): Promise<Page> {
  const { web } = node.config;
  const credentials = web.tls && (await credentialsOf(web.tls));
  const address = addressOf(web, credentials?.cert);
  const token = randomBytes(24).toString('hex');
  const desk = await Desk.open(node);
  const answer = getRequestListener(routesFor(node, desk, token, address).fetch);
  const server: http.Server = credentials ? https.createServer(credentials) : http.createServer();
  // An upload of several gigabytes takes longer than the five minutes that Node allows a request.
  server.requestTimeout = UPLOAD_MS;
  server.on('request', (request, response) => void answer(request, response));
  // Node's own list leaves out connections that have not finished their TLS handshake.
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));

  await once(server.listen(web.port, web.host), 'listening').catch((error: unknown) => {
    const advice =
      errorCode(error) === 'EADDRINUSE'
        ? 'Stop the program that has the port, or change web.port'
        : 'Check web.host and web.port';
    throw new Error(`The page cannot listen on ${web.host}:${web.port}: ${causeOf(error)}. ${advice}.`);
  });
  server.on('error', (error) => node.log.warn(`The page could not take a connection: ${causeOf(error)}.`));
  return {
    link: `${address.originAt((server.address() as AddressInfo).port)}/?token=${token}`,
    async close() {
      const timer = setTimeout(() => sockets.forEach((socket) => socket.destroy()), GRACE_MS);
      await new Promise((resolve) => server.close(resolve));
      clearTimeout(timer);
      await desk.close();
    },
  };
}
