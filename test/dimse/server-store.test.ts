import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { SopClass } from '../../src/dicom/uids.js';
import {
  CT,
  ECHO,
  EXPLICIT,
  message,
  pdu,
  Pdu,
  pdvs,
  RELEASE,
  store,
  storeCommand,
} from '../support/scripted-sender.js';
import { gate, rig } from './server-rig.js';
import * as wire from '../support/scripted-sender.js';

const IMAGE = randomBytes(50_000);
const until = (check: () => void) => vi.waitFor(check, { interval: 5, timeout: 10_000 });
const fail = () => {
  throw Object.assign(new Error('Doe^Jane'), { code: 'ENOSPC' });
};

describe('a C-STORE', () => {
  it("reaches the sink as sent, and the sink's answer reaches the peer", async () => {
    const answer = { status: 0xa700, comment: `é\\${'x'.repeat(80)}` };
    const { associate, stored } = await rig({ sink: { finish: async () => answer } });
    const head = storeCommand('1.2.3', { 0x110: 65535, 0x1030: 'LAB ', 0x1031: 7 });
    const response = await (await associate()).send(message(1, head, IMAGE)).response();
    expect(response).toMatchObject({ status: 0xa700, id: 65535, uid: '1.2.3', comment: `??${'x'.repeat(62)}` });
    expect(response.number(0x100)).toBe(0x8001);
    const moveOriginator = { aeTitle: 'LAB', messageId: 7 };
    expect(stored).toEqual([
      { sopClassUid: CT, sopInstanceUid: '1.2.3', transferSyntax: EXPLICIT, moveOriginator, bytes: IMAGE },
    ]);
  });

  const head = pdvs(1, 'command', storeCommand('1'));
  const notLast = Buffer.concat([wire.u32(IMAGE.length + 2), Buffer.from([1, 0]), IMAGE]);
  it.each([
    ['several PDVs in a PDU', pdu(Pdu.Data, ...head, ...pdvs(1, 'data', IMAGE, 4000))],
    ['a fragmented command', wire.onePerPdu([...pdvs(1, 'command', storeCommand('1'), 5), ...pdvs(1, 'data', IMAGE)])],
    ['odd fragments', wire.onePerPdu([...head, ...pdvs(1, 'data', IMAGE, 1021)])],
    ['an empty last fragment', wire.onePerPdu([...head, notLast, ...pdvs(1, 'data', Buffer.alloc(0))])],
  ])('may come with %s', async (_, bytes) => {
    const { associate, stored } = await rig();
    expect(await (await associate()).status(bytes)).toBe(0);
    expect(stored[0]?.bytes.equals(IMAGE)).toBe(true);
  });

  it('may share a PDU with an echo before it', async () => {
    const sender = await (await rig()).associate();
    sender.send(pdu(Pdu.Data, ...pdvs(3, 'command', wire.echoCommand(9)), ...head, ...pdvs(1, 'data', IMAGE)));
    expect([await sender.response(), await sender.response()]).toMatchObject([{ id: 9 }, { status: 0, uid: '1' }]);
  });

  it('may be pipelined into a slow sink', async () => {
    const { associate, stored } = await rig({ sink: { write: () => sleep(1) } });
    const images = Array.from({ length: 10 }, () => randomBytes(70_000));
    const sender = (await associate()).send(...images.map((image, index) => store(`1.${index}`, image)));
    for (const [index, image] of images.entries()) {
      expect(await sender.response()).toMatchObject({ status: 0, uid: `1.${index}` });
      expect(stored[index]?.bytes.equals(image)).toBe(true);
    }
  });

  it('is taken from 30 senders at once', async () => {
    const { associate, stored, events } = await rig({ sink: { write: () => sleep(0) } });
    const senders = await Promise.all(Array.from({ length: 30 }, () => associate()));
    const rests = senders.map((sender, n) => sender.send(store(`${n}`, Buffer.alloc(90_000, n)), RELEASE).rest());
    expect(await Promise.all(rests)).toEqual(Array(30).fill([Pdu.Data, Pdu.Released]));
    const whole = stored.filter(({ sopInstanceUid, bytes }) => bytes.equals(Buffer.alloc(90_000, +sopInstanceUid)));
    expect(whole).toHaveLength(30);
    expect(events.filter((event) => event === 'released')).toHaveLength(30);
  });

  it('is held back while the sink is busy, and other peers are still answered', async () => {
    const disk = gate();
    const write = vi.fn(() => disk.opened);
    const { associate, stored } = await rig({ sink: { write } });
    onTestFinished(disk.open);
    const big = Buffer.alloc(48 * 1024 * 1024, 'shoulder');
    const sender = (await associate()).send(store('1', big));
    await until(() => expect(write).toHaveBeenCalled());
    const other = await associate();
    for (let count = 0; count < 300; count++) expect(await other.status(ECHO)).toBe(0);
    expect(write).toHaveBeenCalledOnce();
    expect(sender.socket.writableLength).toBeGreaterThan(0);
    disk.open();
    expect(await sender.status()).toBe(0);
    expect(stored[0]?.bytes.equals(big)).toBe(true);
  });

  it('is not timed out by our own slow sink', async () => {
    const finish = () => sleep(400, { status: 0 });
    const { associate, events } = await rig({ limits: { idleMs: 100 }, sink: { finish } });
    const sender = await associate();
    expect(await sender.status(store('1', IMAGE))).toBe(0);
    expect(await sender.send(RELEASE).rest()).toEqual([Pdu.Released]);
    expect(events).toEqual(['open 1', 'finish 1', 'released']);
  });

  it.each([
    ['on the Verification context', message(3, storeCommand('1', { 0x2: wire.VERIFICATION }), IMAGE), 0x0122, []],
    ["of another class than its context's", message(1, storeCommand('1', { 0x2: '2.25.9' }), IMAGE), 0x0122, []],
    ['without an instance UID', store('', IMAGE), 0xc000, []],
    ['without a dataset', message(1, storeCommand('1', { 0x800: 0x101 })), 0xc000, []],
    ['over the size limit', store('1', Buffer.alloc(IMAGE.length + 2)), 0xa700, ['open 1', 'abandon 1']],
  ])('is refused %s, and the next is taken', async (_, bytes, status, calls) => {
    const { associate, events, warnings } = await rig({ limits: { objectBytes: IMAGE.length } });
    const sender = await associate();
    expect([await sender.status(bytes), await sender.status(store('2', IMAGE))]).toEqual([status, 0]);
    expect(events).toEqual([...calls, 'open 2', 'finish 2']);
    expect(warnings).toEqual([expect.stringMatching(/^SCANNER at 127.0.0.1: C-STORE refused/)]);
  });
});

describe('a peer that breaks the protocol is aborted and stores nothing', () => {
  const head = wire.onePerPdu(pdvs(1, 'command', storeCommand('1')));
  it.each([
    ['context 5, which was not accepted', store('1', IMAGE, 5)],
    ['context 7, which was not accepted', store('1', IMAGE, 7)],
    ['a dataset without a command', wire.onePerPdu(pdvs(1, 'data', IMAGE))],
    ['a command where a dataset was due', Buffer.concat([head, store('2', IMAGE)])],
    ['one message on two', Buffer.concat([head, wire.onePerPdu(pdvs(3, 'data', IMAGE))])],
    ['a command that is cut off', message(1, storeCommand('1').subarray(0, 30))],
    ['a command without its type', message(1, wire.command({ 0x2: CT }))],
    ['a command or query of more than', message(1, Buffer.alloc(70_000))],
    ['a response to nothing', message(1, wire.command({ 0x100: 0x8001, 0x800: 0x101 }))],
    ['a PDU of 4294967295 bytes', Buffer.from([Pdu.Data, 0, 255, 255, 255, 255])],
    ['a PDU of 16777216 bytes', Buffer.from([Pdu.Request, 0, 1, 0, 0, 0])],
    ['do not add up', pdu(Pdu.Data, wire.u32(100), Buffer.from([1, 3, 0, 0]))],
    ['shorter than its own header', pdu(Pdu.Data, wire.u32(1), Buffer.from([1, 3]))],
    ['not DICOM', Buffer.from('GET / HTTP/1.1\r\n')],
  ])('%s', async (words, bytes) => {
    const { associate, stored, events, warnings } = await rig();
    const sender = await associate({
      contexts: [
        [1, CT, EXPLICIT],
        [3, CT, EXPLICIT],
        [5, CT, '2.25.5'],
      ],
    });
    expect(await sender.send(bytes, store('3', IMAGE)).rest()).toEqual([Pdu.Abort]);
    expect(stored).toEqual([]);
    expect(events.join()).toMatch(/^(open 1,abandon 1,)?broken$/);
    expect(warnings).toEqual([expect.stringContaining(words)]);
  });
});

describe('the end of an association', () => {
  it.each<[string, (sender: wire.ScriptedSender) => unknown]>([
    ['an abort', (sender) => sender.send(wire.ABORT)],
    ['a reset', (sender) => sender.socket.resetAndDestroy()],
    ['silence inside a PDU', (sender) => sender.send(Buffer.from([Pdu.Data, 0, 0]))],
  ])('by %s drops the partial image and keeps the acknowledged one', async (how, cut) => {
    const { associate, events } = await rig({ limits: how.startsWith('silence') ? { idleMs: 300 } : {} });
    const sender = await associate();
    expect(await sender.status(store('1', IMAGE), wire.halfStore('2'))).toBe(0);
    await until(() => expect(events).toContain('open 2'));
    cut(sender);
    await until(() => expect(events).toEqual(['open 1', 'finish 1', 'open 2', 'abandon 2', 'broken']));
  });

  it('is a release even if the peer closes right after asking', async () => {
    const { associate, events, warnings } = await rig();
    const { socket } = await associate();
    socket.write(RELEASE, () => socket.destroy());
    await until(() => expect(events).toEqual(['released']));
    expect(warnings).toEqual([]);
  });

  it('still answers a peer that has sent everything and shut its side', async () => {
    const { associate, events } = await rig({ sink: { finish: () => sleep(20, { status: 0 }) } });
    const sender = await associate();
    sender.socket.end(Buffer.concat([store('1', IMAGE), store('2', IMAGE), RELEASE]));
    expect(await sender.rest()).toEqual([Pdu.Data, Pdu.Data, Pdu.Released]);
    expect(events.at(-1)).toBe('released');
  });

  it.each([
    ['the release response of a collision', wire.RELEASED],
    ['a C-STORE', store('1', IMAGE)],
  ])('ignores %s after the release request', async (_, bytes) => {
    const { associate, events } = await rig();
    expect(await (await associate()).send(RELEASE, bytes).rest()).toEqual([Pdu.Released]);
    expect(events).toEqual(['released']);
  });

  it('comes once when both sides leave at once', async () => {
    const { associate, events, listener } = await rig();
    const sender = (await associate()).send(RELEASE);
    await listener.close();
    expect([await sender.rest(), events]).toEqual([[Pdu.Abort], ['broken']]);
  });

  it('waits, on close, for the answer that is under way', async () => {
    const disk = gate();
    const finish = vi.fn(() => disk.opened.then(() => ({ status: 0 })));
    const { associate, connect, events, listener } = await rig({ sink: { finish } });
    onTestFinished(disk.open);
    const sender = (await associate()).send(store('1', IMAGE), store('2', IMAGE));
    await until(() => expect(finish).toHaveBeenCalled());
    const closed = listener.close().then(() => events.push('closed'));
    await expect(connect()).rejects.toMatchObject({ code: 'ECONNREFUSED' });
    disk.open();
    expect(await sender.rest()).toEqual([Pdu.Data, Pdu.Abort]);
    await closed;
    expect(events).toEqual(['open 1', 'finish 1', 'broken', 'closed']);
  });

  it('comes for a peer that asks and never reads the answers', async () => {
    const match = new Map([[0x00420011, { vr: 'OB', value: Buffer.alloc(4 * 1024 * 1024) }]]);
    const find = vi.fn(() => [match]);
    const { associate, events } = await rig({ limits: { idleMs: 200 }, session: { find } });
    const sender = await associate({ contexts: [[1, SopClass.StudyRootFind, EXPLICIT]] });
    sender.socket.pause();
    const query = message(1, wire.command({ 0x100: 0x20, 0x110: 1, 0x800: 0 }), Buffer.alloc(0));
    sender.send(...Array<Buffer>(40).fill(query));
    await until(() => expect(events).toEqual(['broken']));
    expect(find.mock.calls.length).toBeLessThan(40);
    sender.socket.destroy();
  });

  it('comes for a peer that trickles its request', async () => {
    const sender = await (await rig({ limits: { requestMs: 100 } })).connect();
    sender.send(Buffer.from([Pdu.Request, 0, 0, 1, 0, 0]));
    const trickle = setInterval(() => sender.send(Buffer.alloc(1)), 10);
    expect(await sender.rest().finally(() => clearInterval(trickle))).toEqual([]);
  });
});

describe('a handler that throws', () => {
  it('in admit has the peer try later', async () => {
    const { connect, warnings } = await rig({ admit: fail });
    expect((await (await connect()).send(wire.associateRequest()).next())?.body).toEqual(Buffer.from([0, 2, 1, 1]));
    expect(warnings).toEqual(['SCANNER at 127.0.0.1: Internal error (ENOSPC).']);
  });

  it.each([
    ['store', { session: { store: fail } }],
    ['finish', { sink: { finish: async () => fail() } }],
  ])('in %s is answered Out of Resources, without its message', async (_, options) => {
    const { associate, events, warnings } = await rig(options);
    const response = await (await associate()).send(store('1', IMAGE)).response();
    expect(response).toMatchObject({ status: 0xa700, comment: 'The object could not be stored (ENOSPC)' });
    expect(events).not.toContain('abandon 1');
    expect(warnings.join()).not.toContain('Doe');
  });

  it('in write, abandon, end and warn still leaves nothing open', async () => {
    const end = vi.fn(fail);
    const { associate, events } = await rig({ sink: { write: fail, abandon: fail }, session: { end }, warn: fail });
    expect(await (await associate()).send(store('1', IMAGE)).rest()).toEqual([Pdu.Abort]);
    expect(events).toEqual(['open 1', 'abandon 1']);
    expect(end.mock.calls).toEqual([['broken']]);
  });
});
