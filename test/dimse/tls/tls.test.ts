import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import path from 'node:path';
import { connect as connectTls, createServer as createTlsServer } from 'node:tls';
import { promisify } from 'node:util';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { configFrom } from '../../../src/app/config/load.js';
import { echoPeer } from '../../../src/app/config/peers.js';
import { readCredentials } from '../../../src/dimse/tls/credentials.js';
import { pixelDigests, storescu } from '../../support/dcmtk.js';
import { freePort } from '../../support/free-port.js';
import { describeWith } from '../../support/needs.js';
import { scratch } from '../../support/scratch.js';
import { writeSeries } from '../../support/series.js';
import { createSite, until } from '../../support/site.js';
import { rig } from '../server-rig.js';
import { makeCertificates } from './certificates.js';

const folder = scratch();
const at = (name: string) => path.join(folder, name);
const pair = (name: string) => ({ cert: at(`${name}.pem`), key: at(`${name}.key`) });
const ca = at('ca.pem');
const showing = (name: string, trusted = ca) => ['+tls', pair(name).key, pair(name).cert, '+cf', trusted];
const OLD_TLS = { minVersion: 'TLSv1', maxVersion: 'TLSv1.1', ciphers: 'DEFAULT@SECLEVEL=0' } as const;

const echoscu = (port: number, flags: string[]) =>
  promisify(execFile)('echoscu', [...flags, '-aec', 'SHOULDERDB', '127.0.0.1', `${port}`]);
const listener = (files: object = { ca }, limits = {}) =>
  rig({ tls: readCredentials({ ...pair('node'), ...files }, 'scp.tls'), limits });
const echo = (port: number, tls: unknown, more = {}) =>
  echoPeer(
    configFrom({ peers: { pacs: { aeTitle: 'SHOULDERDB', host: '127.0.0.1', port, tls, ...more } } }, folder, ''),
  );
const dial = (port: number) =>
  connect(port, '127.0.0.1')
    .on('error', () => {})
    .resume();
const closed = (socket: NodeJS.EventEmitter) => new Promise((resolve) => socket.on('close', resolve));

async function storescp(flags: string[]) {
  const port = await freePort();
  const child = spawn('storescp', [...flags, '--ignore', `${port}`], { stdio: 'ignore' });
  onTestFinished(() => void child.kill('SIGKILL'));
  const isUp = () => {
    const socket = dial(port);
    return once(socket, 'connect').then(
      () => !!socket.destroy(),
      () => false,
    );
  };
  await until(isUp, () => 'storescp');
  return port;
}

async function portOf(server: ReturnType<typeof createServer>) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

describeWith(['openssl', 'echoscu', 'storescu', 'storescp'], 'DICOM over TLS', () => {
  beforeAll(() => makeCertificates(folder));

  it('files what storescu sends with a certificate, and echoes itself from the command line', async () => {
    const tls = { ...pair('node'), ca };
    const port = await freePort();
    const peers = { self: { aeTitle: 'SHOULDERDB', host: '127.0.0.1', port, tls } };
    const site = await createSite({ scp: { port, tls }, peers });
    const node = await site.serve();
    const sent = writeSeries(scratch());
    await storescu(port, sent, { flags: ['--required', ...showing('pacs')] });
    expect(await site.run('echo')).toMatchObject({ code: 0 });
    await site.settled();
    const filed = site.tree().filter((file) => file.endsWith('.dcm'));
    expect(pixelDigests(filed.map((file) => path.join(site.dataDir, file))).sort()).toEqual(pixelDigests(sent).sort());
    expect(await node.stop()).toBe(0);
  });

  it('asks for no certificate without a ca', async () => {
    const { port, events } = await listener({});
    await echoscu(port, ['+tla', '+cf', ca]);
    expect(events).toEqual(['released']);
  });

  it.each([
    ['plain DICOM', [], /does not use TLS/],
    ['no certificate', ['+tla', '+cf', ca], /showed no certificate/],
    ['a stranger', showing('stranger'), /not signed by scp.tls.ca/],
    ['an expired certificate', showing('expired'), /has expired or/],
    ['distrust of ours', showing('pacs', at('stranger.pem')), /refused our certificate/],
  ])('turns away a sender with %s, and says why', async (_, flags, cause) => {
    const { port, warnings, callers } = await listener();
    await expect(echoscu(port, flags)).rejects.toThrow();
    await vi.waitFor(() => expect(warnings).toEqual([expect.stringMatching(cause)]));
    expect(warnings[0]).toMatch(/^127.0.0.1: .*Ask the PACS administrator/);
    expect(callers).toEqual([]);
    await echoscu(port, showing('pacs'));
  });

  it('refuses TLS 1.1 in both directions', async () => {
    const { port, warnings } = await listener({});
    await once(connectTls({ host: '127.0.0.1', port, ca: readFileSync(ca), ...OLD_TLS }), 'error');
    await vi.waitFor(() => expect(warnings.join()).toMatch(/TLS 1.2 or later/));
    const old = createTlsServer({ ...readCredentials(pair('pacs'), ''), ...OLD_TLS });
    await expect(echo(await portOf(old), { ca })).rejects.toThrow(/TLS 1.2 or later/);
  });

  it('ends a handshake that trickles, and says nothing of port monitors', async () => {
    const { port, warnings } = await listener({}, { requestMs: 300 });
    await closed(dial(port).end());
    const slow = dial(port);
    slow.write(Buffer.of(0x16, 3, 1, 0x30, 0));
    const trickle = setInterval(() => slow.write('\x01'), 100);
    await closed(slow);
    clearInterval(trickle);
    expect(warnings).toEqual([expect.stringMatching(/did not finish in time/)]);
  });

  it('stops without waiting for a handshake', async () => {
    const { port, listener: open, warnings } = await listener({}, { requestMs: 1e6 });
    const waiting = closed(dial(port));
    await echoscu(port, showing('pacs'));
    await Promise.all([open.close(), waiting]);
    expect(warnings).toEqual([]);
  });

  it('calls storescp with a client certificate, by paths relative to the configuration', async () => {
    const port = await storescp(showing('pacs'));
    const tls = { ca: 'ca.pem', cert: 'node.pem', key: 'node.key' };
    await echo(port, tls);
    await echo(port, { ...tls, serverName: 'pacs.test' });
    await echo(await storescp([...showing('pacs'), '--ignore-peer-cert']), { ca });
  });

  it.each([
    ['an unknown authority', showing('pacs'), true, /not signed by an authority.*peers.pacs.tls.ca/],
    ['another name', showing('pacs'), { ca, serverName: 'other.test' }, /not made out to other.test/],
    ['another address', showing('pacs'), { ca, serverName: '127.0.0.2' }, /not made out to 127.0.0.2/],
    ['an expired certificate', showing('expired'), { ca }, /has expired or/],
    // In TLS 1.3, the archive's reset may overtake its alert.
    ['a demand for our certificate', showing('pacs'), { ca }, /needs a client certificate/],
    ['distrust of ours', showing('pacs'), { ca, ...pair('stranger') }, /refused our certificate|trusts ours/],
    ['no TLS', [], { ca }, /its TLS port/],
    ['TLS that we lack', showing('pacs'), false, /expects TLS/],
  ])('explains an archive with %s', async (_, flags, tls, cause) => {
    const { message } = await echo(await storescp(flags), tls, { connectSeconds: 3 }).catch((error) => error);
    expect(message).toMatch(cause);
    expect(message).toContain('Ask the PACS administrator');
  });

  it('gives up on an archive that never answers the handshake', async () => {
    const port = await portOf(createServer((socket) => socket.on('error', () => {}).resume()));
    await expect(echo(port, true, { connectSeconds: 0.3 })).rejects.toThrow(/handshake.*did not answer in time/);
  });

  it.each([
    [{ ca: 'missing.pem' }, /peers.pacs.tls.ca cannot be read \(ENOENT\).*missing.pem/],
    [{ ca: 'ca.key' }, /tls.ca is not a PEM certificate/],
    [{ cert: 'node.pem', key: 'node.pem' }, /tls.key is not a PEM key/],
    [{ cert: 'node.pem', key: 'pacs.key' }, /tls.key is not the key of/],
  ])('names the faulty file in %j', async (tls, cause) => {
    await expect(echo(await freePort(), tls)).rejects.toThrow(cause);
  });
});
