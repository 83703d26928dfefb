import { echo } from '../scu/echo.js';
import type { Archive } from '../scu/peer.js';
import type { Config } from './config/schema.js';
import { UsageError } from './errors.js';

export function peerOf({ peers }: Config, wanted?: string): Archive {
  const all = Object.entries(peers).map(([name, peer]) => ({
    name,
    ...peer,
    timeouts: {
      connectMs: 1000 * peer.connectSeconds,
      answerMs: 1000 * peer.answerSeconds,
      moveMs: 1000 * peer.moveSeconds,
    },
  }));
  const peer = wanted === undefined ? all[0] : all.find(({ name }) => name === wanted);
  if (peer) return peer;
  if (all.length > 0)
    throw new UsageError(`No peer is named ${wanted}. Use ${all.map(({ name }) => name).join(' or ')}.`);
  throw new UsageError(
    'No peer is configured. Add one to shoulderdb.yaml: peers: { pacs: { aeTitle: PACS, host: pacs.example.org, port: 104 } }',
  );
}

export async function echoPeer(config: Config, name?: string): Promise<{ peer: string; aeTitle: string; ms: number }> {
  const peer = peerOf(config, name);
  return { peer: peer.name, aeTitle: peer.aeTitle, ...(await echo(peer, config.scp.aeTitle)) };
}
