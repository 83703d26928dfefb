import { describe, expect, it, vi } from 'vitest';
import { SopClass, Syntax, SYNTAXES } from '../../src/dicom/uids.js';
import { listen } from '../../src/dimse/server/listen.js';
import { CT, ECHO, EXPLICIT, IMPLICIT, Pdu, type Proposal } from '../support/scripted-sender.js';
import { rig } from './server-rig.js';
import * as wire from '../support/scripted-sender.js';

const IMAGE = Buffer.from('an image');

async function answersTo(contexts: Proposal['contexts'], options?: Parameters<typeof rig>[0]) {
  return (await (await (await rig(options)).connect()).associate({ contexts })).contexts;
}

describe('presentation contexts', () => {
  it.each([
    ['SR', '1.2.840.10008.5.1.4.1.1.88.67', 0],
    ['presentation state', '1.2.840.10008.5.1.4.1.1.11.1', 0],
    ['PDF', '1.2.840.10008.5.1.4.1.1.104.1', 0],
    ['hanging protocol', '1.2.840.10008.5.1.4.38.1', 0],
    ['private', '1.3.12.2.1107.5.9.1', 0],
    ['storage commitment', '1.2.840.10008.1.20.1', 3],
    ['worklist', '1.2.840.10008.5.1.4.31', 3],
    ['print', '1.2.840.10008.5.1.1.9', 3],
    ['protocol query', '1.2.840.10008.5.1.4.1.1.200.4', 3],
    ['find', SopClass.StudyRootFind, 3],
    ['move', SopClass.StudyRootMove, 3],
    ['get', SopClass.StudyRootGet, 3],
    ['not a UID', '../ct', 3],
  ])('a storing session answers %s (%s) with %i', async (_, sopClass, result) => {
    expect(await answersTo([[1, sopClass, IMPLICIT]])).toMatchObject([{ id: 1, result }]);
  });

  it('offers only the services that the session has, and Verification', async () => {
    const classes = [CT, SopClass.PatientRootFind, SopClass.StudyRootMove, wire.VERIFICATION];
    const answers = await answersTo(
      classes.map((uid, index) => [2 * index + 1, uid, IMPLICIT]),
      { session: { store: undefined, find: () => [] } },
    );
    expect(answers.map(({ result }) => result)).toEqual([3, 0, 3, 0]);
  });

  it('accepts every syntax that can be read, and no other', async () => {
    const mpeg = '1.2.840.10008.1.2.4.100';
    const answers = await answersTo([...SYNTAXES, { uid: mpeg }].map(({ uid }, index) => [2 * index + 1, CT, uid]));
    expect(answers.pop()).toMatchObject({ result: 4 });
    expect(answers).toMatchObject(SYNTAXES.map(({ uid }) => ({ result: 0, syntax: uid })));
  });

  it.each([
    [[Syntax.JpegBaseline, Syntax.Jpeg2000, IMPLICIT], IMPLICIT],
    [[Syntax.JpegLosslessFirstOrder, EXPLICIT], Syntax.JpegLosslessFirstOrder],
    [[EXPLICIT, Syntax.JpegLosslessFirstOrder], EXPLICIT],
    [[Syntax.ExplicitBig, IMPLICIT], IMPLICIT],
    [[Syntax.JpegBaseline, Syntax.ExplicitBig], Syntax.ExplicitBig],
  ])('of %j takes %s', async (offered, syntax) => {
    expect(await answersTo([[1, CT, ...offered]])).toEqual([{ id: 1, result: 0, syntax }]);
  });

  it.each([
    ['ascending', (index: number) => index],
    ['descending', (index: number) => 127 - index],
    ['scattered', (index: number) => (index * 37) % 128],
  ])('takes 128 contexts with %s IDs and CT last', async (_, place) => {
    const { connect, stored } = await rig();
    const ids = Array.from({ length: 128 }, (_, index) => 2 * place(index) + 1);
    const sender = await connect();
    const { contexts } = await sender.associate({
      contexts: ids.map((id, index) => [id, index === 127 ? CT : `2.25.${id}`, ...SYNTAXES.map(({ uid }) => uid)]),
    });
    expect(contexts).toMatchObject(ids.map((id) => ({ id, result: 0 })));
    expect(await sender.status(wire.store('1.1', IMAGE, ids[127]))).toBe(0);
    expect(stored).toMatchObject([{ sopClassUid: CT, bytes: IMAGE }]);
  });

  it('aborts a request that uses one ID twice', async () => {
    const { connect, callers } = await rig();
    const request = wire.associateRequest({
      contexts: [
        [1, CT, IMPLICIT],
        [1, CT, EXPLICIT],
      ],
    });
    expect(await (await connect()).send(request).rest()).toEqual([Pdu.Abort]);
    expect(callers).toEqual([]);
  });
});

describe('the association request', () => {
  it.each([0, 1024, 4097, 0xffffffff])('with a max PDU of %i is told our own', async (maxPdu) => {
    const sender = await (await rig()).connect();
    expect((await sender.associate({ maxPdu })).maxPdu).toBe(1024 * 1024);
    expect(await sender.status(ECHO)).toBe(0);
  });

  it('may hold items that we do not take up, and none is echoed', async () => {
    const userItems = [
      wire.item(0x53, [0, 16, 0, 16]),
      wire.item(0x54, [0, CT.length], CT, [1, 1]),
      wire.item(0x56, [0, CT.length], CT, [2, 0, 0, 0, 0, 0]),
      wire.item(0x58, [1, 0, 0, 4], 'user', [0, 0]),
    ];
    const accept = await (await (await rig()).connect()).associate({ userItems });
    expect([...accept.userItems.keys()]).toEqual([0x51, 0x52, 0x55]);
    expect(accept.userItems.get(0x55)?.toString()).toMatch(/^SHOULDERDB/);
  });

  it('may pad AE titles with spaces or NULs', async () => {
    const { associate, callers } = await rig();
    await associate({ calling: 'CT 1'.padEnd(16, '\0'), called: '  SHOULDERDB \0' });
    expect(callers).toEqual([{ callingAe: 'CT 1', calledAe: 'SHOULDERDB', host: '127.0.0.1' }]);
  });

  it('is aborted when malformed, and the library prints nothing', async () => {
    const spies = (['trace', 'debug', 'info', 'log', 'warn', 'error'] as const).map((name) => vi.spyOn(console, name));
    const { default: library } = await import('dcmjs-dimse');
    const { connect, warnings } = await rig();
    const cut = wire.pdu(Pdu.Request, wire.associateRequest().subarray(6, 120));
    expect(await (await connect()).send(cut).rest()).toEqual([Pdu.Abort]);
    expect(warnings).toEqual(['127.0.0.1: Aborted, because the peer sent a malformed association request.']);
    expect(library.log.getLevel()).toBe(library.log.levels.SILENT);
    expect(spies.flatMap((spy) => spy.mock.calls)).toEqual([]);
    vi.restoreAllMocks();
  });
});

describe('a rejected peer', () => {
  it.each([
    [{ calling: 'STRANGER' }, 3],
    [{ called: 'OTHER' }, 7],
  ])('%j is given reason %i', async (proposal, reason) => {
    const sender = (await (await rig()).connect()).send(wire.associateRequest(proposal));
    expect(await sender.next()).toEqual({ type: Pdu.Reject, body: Buffer.from([0, 1, 1, reason]) });
    expect(await sender.rest()).toEqual([]);
  });

  it('stores nothing, whatever it sends next, and is cut off if it stays', async () => {
    const { listener, port, events, callers } = await rig();
    const sender = await wire.ScriptedSender.connect(port, { allowHalfOpen: true });
    const more = [wire.store('1.1', IMAGE), wire.associateRequest(), wire.store('1.2', IMAGE)];
    expect((await sender.send(wire.associateRequest({ calling: 'STRANGER' }), ...more).next())?.type).toBe(Pdu.Reject);
    sender.send(...more);
    await listener.close();
    expect(events).toEqual([]);
    expect(callers).toHaveLength(1);
    sender.socket.destroy();
  });

  it('is told to try later while too many associations are open', async () => {
    const { associate, connect, warnings } = await rig({ limits: { associations: 1 } });
    await connect();
    const first = await associate();
    expect((await (await connect()).send(wire.associateRequest()).next())?.body).toEqual(Buffer.from([0, 2, 3, 2]));
    expect(warnings).toEqual([expect.stringContaining('try later')]);
    await first.send(wire.RELEASE).rest();
    expect(await (await associate()).status(ECHO)).toBe(0);
  });
});

describe('listening', () => {
  it("rejects with Node's error when the port is taken", async () => {
    const { port } = await rig();
    const second = listen({ host: '127.0.0.1', port, admit: () => 'called-ae-not-recognized', warn() {} });
    await expect(second).rejects.toMatchObject({ code: 'EADDRINUSE' });
  });

  it.runIf(process.platform === 'linux')('binds only the address that it is given', async () => {
    const { port } = await rig();
    expect((await rig({ host: '127.0.0.2', port })).port).toBe(port);
  });
});
