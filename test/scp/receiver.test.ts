import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { startReceiver } from '../../src/scp/receiver.js';
import { auditOf, datasets, memoryLog, openStore, SERIES } from '../store/rig.js';
import * as wire from '../support/scripted-sender.js';

const [first, second] = datasets(2);

async function receiver() {
  const [store, log] = [openStore(), memoryLog()];
  const rules = { aeTitle: 'SHOULDERDB', allow: [{ aeTitle: 'SCANNER' }], routes: { NORMAL: { group: 'N' as const } } };
  const options = { ...rules, host: '127.0.0.1', port: 0 };
  const listener = await startReceiver(options, store.spool, log);
  const sender = await wire.ScriptedSender.connect(listener.port);
  onTestFinished(async () => {
    sender.socket.destroy();
    await listener.close();
  });
  const spooled = () => readdirSync(store.spool.folder);
  return { store, log, sender, spooled, options: { ...options, port: listener.port } };
}

it("stores the bytes as sent, with their route's wish, and audits the transfer", async () => {
  const { store, sender, spooled } = await receiver();
  await sender.associate({ called: 'NORMAL' });
  expect(await sender.status(wire.store('2.25.1', first))).toBe(0);
  expect(readFileSync(store.spool.pathOf(spooled()[0])).subarray(-first.length)).toEqual(first);
  await sender.send(wire.RELEASE).rest();
  expect(store.transfers.ofStudy(SERIES.studyUid)).toMatchObject([{ origin: { wish: { group: 'N' } } }]);
  expect(auditOf(store)).toMatchObject([
    { who: 'SCANNER@127.0.0.1', action: 'received', images: 1, ending: 'released' },
  ]);
});

it.each([
  [{ calling: 'STRANGER' }, 3, /Rejected STRANGER@127.0.0.1.*scp.allow/],
  [{ called: 'OTHER' }, 7, /It called OTHER; this node is SHOULDERDB or NORMAL/],
])('rejects %j, and stores nothing that follows', async (proposal, reason, advice) => {
  const { log, sender, spooled } = await receiver();
  sender.send(wire.associateRequest(proposal), wire.associateRequest(), wire.store('2.25.1', first));
  const answer = await sender.next();
  expect([answer?.type, answer?.body[3]]).toEqual([wire.Pdu.Reject, reason]);
  expect(await sender.rest()).toEqual([]);
  expect(spooled()).toEqual([]);
  expect(log.lines).toEqual([expect.stringMatching(advice)]);
});

it('answers A700 while the spool or the index cannot be written, and Success afterwards', async () => {
  const { store, log, sender, spooled } = await receiver();
  const send = () => sender.status(wire.store('2.25.1', first));
  await sender.associate();
  rmSync(store.spool.folder, { recursive: true });
  expect(await send()).toBe(0xa700);
  mkdirSync(store.spool.folder);
  store.db.run('PRAGMA query_only = ON');
  expect(await send()).toBe(0xa700);
  expect(spooled().filter((name) => statSync(store.spool.pathOf(name)).size > 0)).toEqual([]);
  expect(log.lines).toEqual([expect.stringMatching(/ENOENT/), expect.stringMatching(/readonly/)]);
  store.db.run('PRAGMA query_only = OFF');
  expect(await send()).toBe(0);
  await sender.send(wire.RELEASE).rest();
  expect(store.transfers.ofStudy(SERIES.studyUid)).toMatchObject([{ images: 1, refused: 0 }]);
  expect(spooled()).toHaveLength(1);
});

it('answers Cxxx to a cut-off dataset, logs why, and counts it against its series', async () => {
  const { store, log, sender, spooled } = await receiver();
  await sender.associate();
  expect(await sender.status(wire.store('2.25.1', first))).toBe(0);
  expect((await sender.status(wire.store('2.25.2', second.subarray(0, -100))))! >> 12).toBe(0xc);
  expect(log.lines).toEqual([expect.stringMatching(/^Refused an object from SCANNER.*7FE0,0010/i)]);
  await sender.send(wire.RELEASE).rest();
  expect(spooled()).toHaveLength(1);
  expect(store.transfers.ofStudy(SERIES.studyUid)).toMatchObject([{ images: 1 }]);
  expect(store.losses.owedTo(SERIES)).toBe(1);
});

it('says what to do when its port is taken', async () => {
  const { store, log, options } = await receiver();
  await expect(startReceiver(options, store.spool, log)).rejects.toThrow(/EADDRINUSE.*change scp.port/);
});
