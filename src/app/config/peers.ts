import { readCredentials } from '../../dimse/tls/credentials.js';
import { echo } from '../../scu/dimse/echo.js';
import { tryQuery } from '../../scu/open.js';
import { isWeb, type Peer } from '../../scu/peer.js';
import { UsageError } from '../errors.js';
import type { Config } from './schema.js';
import { readSecret } from './secrets.js';

function tokenOf(key: string, file?: string, variable?: string): string | undefined {
  const token = readSecret(key, file, variable)
    ?.trim()
    .replace(/^Bearer +/i, '');
  if (token === undefined || /^[!-~]+$/.test(token)) return token;
  throw new UsageError(
    `The token of ${key}${file ? 'File' : 'Env'} holds spaces or accents. Leave only the token there.`,
  );
}

function archiveOf(name: string, settings: Config['peers'][string]): Peer {
  const {
    tls,
    url,
    aeTitle = '',
    host = '',
    port = 0,
    user,
    passwordFile,
    passwordEnv,
    tokenFile,
    tokenEnv,
    ...rest
  } = settings;
  const key = `peers.${name}`;
  const shared = {
    name,
    ...rest,
    user:
      user === undefined
        ? undefined
        : { name: user, password: readSecret(`${key}.password`, passwordFile, passwordEnv) },
    tls: tls ? { ...readCredentials(tls, `${key}.tls`), serverName: tls.serverName } : undefined,
    timeouts: {
      connectMs: 1000 * rest.connectSeconds,
      answerMs: 1000 * rest.answerSeconds,
      moveMs: 1000 * rest.moveSeconds,
    },
  };
  return url === undefined
    ? { ...shared, aeTitle, host, port }
    : { ...shared, url, token: tokenOf(`${key}.token`, tokenFile, tokenEnv) };
}

export function peerOf({ peers }: Config, wanted?: string): Peer {
  const names = Object.keys(peers);
  const name = wanted ?? names[0];
  if (name !== undefined && names.includes(name)) return archiveOf(name, peers[name]!);
  if (names.length > 0) throw new UsageError(`No peer is named ${wanted}. Use ${names.join(' or ')}.`);
  throw new UsageError(
    'No peer is configured. Add one under `peers:` in shoulderdb.yaml, indented: pacs: { aeTitle: PACS, host: pacs.example.org, port: 104 }',
  );
}

/** DICOMweb has no echo, so it is asked a query that matches nothing. Its `aeTitle` is empty. */
export async function echoPeer(config: Config, name?: string): Promise<{ peer: string; aeTitle: string; ms: number }> {
  const peer = peerOf(config, name);
  if (!isWeb(peer)) return { peer: peer.name, aeTitle: peer.aeTitle, ...(await echo(peer, config.scp.aeTitle)) };
  const started = performance.now();
  await tryQuery(peer, config.scp.aeTitle);
  return { peer: peer.name, aeTitle: '', ms: Math.round(performance.now() - started) };
}
