import { execFile } from 'node:child_process';
import { expect, it, onTestFinished, vi } from 'vitest';
import { checkSetUp } from '../../src/app/pull/check.js';
import { echo } from '../../src/scu/dimse/echo.js';
import { move } from '../../src/scu/dimse/move.js';
import { dimseArchive } from '../app/pull/moody.js';
import { freePort } from '../support/free-port.js';
import { describeWith } from '../support/needs.js';
import { study } from '../support/node.js';
import { pdu, Pdu, pdv, scriptedPeer } from './scripted-peer.js';

const WANTED = { study: { uid: '1.1', ipp: '1' }, seriesUid: '1.1.1' };

function itemsIn(bytes: Buffer) {
  const items = [];
  for (let at = 0; at < bytes.length; at += 4 + bytes.readUInt16BE(at + 2))
    items.push({ type: bytes[at], value: bytes.subarray(at + 4, at + 4 + bytes.readUInt16BE(at + 2)) });
  return items;
}

it('a C-GET proposes one role item for each storage class', async () => {
  const { peer, seen } = await scriptedPeer({ request: ({ reply }) => reply(0) });
  await move(peer, 'US', WANTED, { store: vi.fn(), compressedFirst: true });
  const items = itemsIn(seen[0].body.subarray(68));
  const proposed = items
    .filter(({ type }) => type === 0x20)
    .map(({ value }) => String(itemsIn(value.subarray(4))[0].value));
  const roles = itemsIn(items.at(-1)!.value).filter(({ type }) => type === 0x54);
  expect(roles.map(({ value }) => String(value.subarray(2, -2)))).toEqual([...new Set(proposed.slice(2))]);
  expect(new Set(roles.map(({ value }) => value.subarray(-2).join()))).toEqual(new Set(['0,1']));
});

it('answers a release request that crosses its own, and then takes the answer', async () => {
  const { peer, seen, sockets } = await scriptedPeer({ request: ({ reply }) => reply(0), ignoreRelease: true });
  const echoing = echo(peer, 'US');
  const types = () => seen.map(({ type }) => type).filter((type) => type >= Pdu.ReleaseRq);
  await vi.waitFor(() => expect(types()).toEqual([Pdu.ReleaseRq]));
  const [socket] = sockets;
  socket.write(Buffer.concat([pdu(Pdu.Data, pdv(1, 0, Buffer.alloc(2))), pdu(Pdu.ReleaseRq, Buffer.alloc(4))]));
  await vi.waitFor(() => expect(types()).toEqual([Pdu.ReleaseRq, Pdu.ReleaseRp]));
  socket.write(pdu(Pdu.ReleaseRp, Buffer.alloc(4)));
  await echoing;
  await vi.waitFor(() => expect(sockets.size).toBe(0));
  expect(types()).not.toContain(Pdu.Abort);
});

it('asks one AE title, and retrieves from another', async () => {
  const { pull, seen } = await dimseArchive(study({}), {}, { peer: { retrieveAeTitle: 'STORE' } });
  expect(await pull()).toMatchObject({ outcome: 'complete' });
  const called = seen
    .filter(({ type }) => type === Pdu.AssociateRq)
    .map(({ body }) => String(body.subarray(4, 20)).trim());
  expect(called).toEqual(['PACS', 'STORE']);
});

it.each([
  [0, 'ok'],
  [0xc000, 'unknown'],
  [0x0124, 'skipped'],
])('`echo --check` promises --get only after Success (status %i)', async (status, outcome) => {
  const instead = ({ reply, command }: any) => (reply(command.get(0x100).readUInt16LE() === 0x10 ? status : 0), true);
  const { node } = await dimseArchive([], { instead });
  const get = (await checkSetUp(node as any)).steps.find(({ step }) => step === 'get')!;
  expect([get.outcome, /should work/.test(get.message)]).toEqual([outcome, status === 0]);
});

describeWith(['storescp'], 'a user identity', () => {
  it('is read by DCMTK, in UTF-8', async () => {
    const port = await freePort();
    let said = '';
    const scp = execFile('storescp', ['-d', '--ignore', `${port}`]);
    for (const stream of [scp.stdout!, scp.stderr!]) stream.on('data', (text) => (said += text));
    onTestFinished(() => void scp.kill('SIGKILL'));
    const peer = { name: 'pacs', aeTitle: 'PACS', host: '127.0.0.1', port, user: { name: 'zoé', password: 's3cret' } };
    await vi.waitFor(() => echo(peer, 'US'), 30_000);
    await vi.waitFor(() => expect(said).toMatch(/Username\/Password[^]*\[zoé\][^]*\[s3cret\]/), 10_000);
  });
});
