import { readCredentials } from '../../dimse/tls/credentials.js';
import { echo } from '../../scu/echo.js';
import type { Archive } from '../../scu/peer.js';
import { UsageError } from '../errors.js';
import type { Config } from './schema.js';

function archiveOf(name: string, { tls, ...peer }: Config['peers'][string]): Archive {
  return {
    name,
    ...peer,
    tls: tls ? { ...readCredentials(tls, `peers.${name}.tls`), serverName: tls.serverName } : undefined,
    timeouts: {
      connectMs: 1000 * peer.connectSeconds,
      answerMs: 1000 * peer.answerSeconds,
      moveMs: 1000 * peer.moveSeconds,
    },
  };
}

export function peerOf({ peers }: Config, wanted?: string): Archive {
  const names = Object.keys(peers);
  const name = wanted ?? names[0];
  if (name !== undefined && names.includes(name)) return archiveOf(name, peers[name]!);
  if (names.length > 0) throw new UsageError(`No peer is named ${wanted}. Use ${names.join(' or ')}.`);
  throw new UsageError(
    'No peer is configured. Add one to shoulderdb.yaml: peers: { pacs: { aeTitle: PACS, host: pacs.example.org, port: 104 } }',
  );
}

export async function echoPeer(config: Config, name?: string): Promise<{ peer: string; aeTitle: string; ms: number }> {
  const peer = peerOf(config, name);
  return { peer: peer.name, aeTitle: peer.aeTitle, ...(await echo(peer, config.scp.aeTitle)) };
}
