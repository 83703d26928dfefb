import { execFile } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './free-port.js';
import { startServer, type Archive, type ArchiveOptions } from './orthanc.js';
import { scratch } from './scratch.js';

/** DCMTK's archive, open only to the AE titles and hosts in `destinations`. `load` indexes files where they are. */
export async function startDcmqrscp({ destinations, keepsSyntax, flags = [] }: ArchiveOptions): Promise<Archive> {
  const folder = scratch();
  const storage = path.join(folder, 'db');
  const config = path.join(folder, 'dcmqrscp.cfg');
  const peer = { aeTitle: 'DCMQRSCP', host: '127.0.0.1', port: await freePort() };
  // It knows its callers by host name.
  const nameOf = (host: string) => (host === peer.host ? 'localhost' : host);
  const lines = [
    `NetworkTCPPort = ${peer.port}`,
    'MaxPDUSize = 16384',
    'MaxAssociations = 16',
    'HostTable BEGIN',
    ...destinations.map((to, i) => `node${i} = (${to.aeTitle}, ${nameOf(to.host)}, ${to.port})`),
    `nodes = ${destinations.map((_, i) => `node${i}`).join(', ')}`,
    'HostTable END',
    'VendorTable BEGIN',
    'VendorTable END',
    'AETable BEGIN',
    `${peer.aeTitle} ${storage} R (200, 1024mb) nodes`,
    'AETable END',
  ];
  await mkdir(storage);
  await writeFile(config, lines.join('\n') + '\n');
  const stop = await startServer(
    'dcmqrscp',
    ['--config', config, ...flags, ...(keepsSyntax ? ['--propose-lossless', '--prefer-lossless'] : [])],
    [peer.port],
  );
  const load = async (paths: string[]) => void (await promisify(execFile)('dcmqridx', [storage, ...paths]));
  return { peer, load, stop };
}
