import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { startReceiver } from '../../src/scp/receiver.js';
import { causesIn } from '../support/lab.js';
import { quickNode, study } from '../support/node.js';
import * as wire from '../support/scripted-sender.js';

const [FIRST, SECOND] = [study({}), study({ studyUid: '2.25.2', ipp: '700200' })];

async function receiver(more = {}) {
  const node = quickNode();
  const options = { aeTitle: 'SHOULDERDB', allow: null, routes: {}, host: '127.0.0.1', port: 0, ...more };
  const listener = await startReceiver(options, node.store.spool, node.log);
  const sender = await wire.ScriptedSender.connect(listener.port);
  onTestFinished(() => (sender.socket.destroy(), listener.close()));
  async function send(paths: string[]) {
    for (const bytes of paths.map((file) => readFileSync(file)))
      expect(await sender.status(wire.store('2.25.9', bytes.subarray(144 + bytes.readUInt32LE(140))))).toBe(0);
  }
  return { node, sender, send };
}

it('files a study once its sender has gone on to another, and still holds the one that is cut off', async () => {
  const { node, sender, send } = await receiver();
  await sender.associate();
  await send(FIRST);
  await node.judge();
  expect(node.filed()).toEqual({});
  await send(SECOND.slice(0, 5));
  await node.judge();
  expect([node.filed(), node.waiting()]).toEqual([{ 'P1-1': 6 }, []]);
  await sender.send(wire.ABORT).rest();
  await node.judge();
  expect([node.filed(), causesIn(node)]).toEqual([{ 'P1-1': 6 }, [['incomplete']]]);
});

it('waits for the end where a sender mixes studies', async () => {
  const { node, sender, send } = await receiver();
  await sender.associate();
  await send([...FIRST.slice(0, 4), ...SECOND.slice(0, 4), FIRST[4], SECOND[4]]);
  await node.judge();
  expect([node.filed(), node.waiting()]).toEqual([{}, []]);
});

it('files what an idle sender has sent, once it answers our release request', async () => {
  const { node, sender, send } = await receiver({ idleSeconds: 1.5 });
  await sender.associate();
  await send(FIRST);
  expect((await sender.next())?.type).toBe(wire.Pdu.Release);
  await sender.send(wire.RELEASED).rest();
  await node.judge();
  expect(node.filed()).toEqual({ 'P1-1': 6 });
});

it.each([
  ['protocol version', (request: Buffer) => request.fill(2, 7, 8), [1, 2, 2]],
  ['application context', (request: Buffer) => request.fill('9', 98, 99), [1, 1, 2]],
])('rejects an unknown %s', async (_, edit, reasons) => {
  const { sender } = await receiver();
  const answer = await sender.send(edit(wire.associateRequest())).next();
  expect([answer?.type, ...answer!.body.subarray(1)]).toEqual([wire.Pdu.Reject, ...reasons]);
});
