import { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { text } from '../../src/dicom/dataset.js';
import { datasetOf } from '../../src/dicom/dictionary.js';
import { Tags } from '../../src/dicom/tags.js';
import { withAssociation } from '../../src/dimse/client/association.js';
import type { Remote } from '../../src/dimse/client/connection.js';
import { find, retrieve, STUDY_ROOT } from '../../src/dimse/client/query.js';
import { pdu, Pdu, pdv, scriptedPeer, type Script } from '../scu/scripted-peer.js';
import { freePort } from '../support/free-port.js';

const [RESPONDED_TO, COMMENT, REMAINING, COMPLETED, FAILED] = [0x0120, 0x0902, 0x1020, 0x1021, 0x1022];
const QUERY = datasetOf({ QueryRetrieveLevel: 'STUDY', PatientID: '123' });
const match = (id: string) => ({ [Tags.PatientID]: id });

const findAt = (peer: Remote, query = QUERY) =>
  withAssociation(peer, 'US', [STUDY_ROOT.find], async (association) => {
    const ids: string[] = [];
    await find(association, STUDY_ROOT, query, (one) => ids.push(text(one, Tags.PatientID)));
    return ids;
  });
const moveAt = (peer: Remote) =>
  withAssociation(peer, 'US', [STUDY_ROOT.move], (association) =>
    retrieve(association, STUDY_ROOT, QUERY, { service: 'move', destinationAe: 'HERE' }),
  );

describe('responses', () => {
  it('go on after status FF01', async () => {
    const { peer } = await scriptedPeer({
      request: ({ reply }) => {
        ['1', '2', '3'].forEach((id) => reply(0xff01, match(id)));
        reply(0);
      },
    });
    expect(await findAt(peer)).toEqual(['1', '2', '3']);
  });

  it('may share one PDU', async () => {
    const { peer } = await scriptedPeer({
      request: ({ socket, pdvs }) =>
        socket.write(pdu(Pdu.Data, ...pdvs(0xff00), ...pdvs(0xff00, match('1')), ...pdvs(0))),
    });
    expect(await findAt(peer)).toEqual(['1']);
  });

  it('may come in fragments of two bytes', async () => {
    const { peer } = await scriptedPeer({
      request: ({ socket, pdvs, context }) => {
        for (const whole of [...pdvs(0xff00, match('12345')), ...pdvs(0)]) {
          for (let at = 6; at < whole.length; at += 2) {
            const flags = at + 2 < whole.length ? whole[5] & 1 : whole[5];
            socket.write(pdu(Pdu.Data, pdv(context, flags, whole.subarray(at, at + 2))));
          }
        }
      },
    });
    expect(await findAt(peer)).toEqual(['12345']);
  });

  it('leave no old counts or comment in the final answer to a move', async () => {
    const { peer } = await scriptedPeer({
      request: ({ reply }) => {
        for (let i = 1; i <= 1000; i++) reply(0xff00, undefined, { [COMMENT]: 'old', [REMAINING]: 9, [COMPLETED]: i });
        reply(0xb000, undefined, { [FAILED]: 9 });
      },
    });
    expect(await moveAt(peer)).toEqual({ status: 0xb000, failed: 9 });
  });

  it('give the first of a counter with two values, and no count for an empty one', async () => {
    const { peer } = await scriptedPeer({
      request: ({ reply }) => reply(0, undefined, { [COMPLETED]: Buffer.of(5, 0, 7, 0), [FAILED]: '' }),
    });
    expect(await moveAt(peer)).toEqual({ status: 0, completed: 5 });
  });

  it('count even if the peer hangs up straight after the last', async () => {
    const { peer } = await scriptedPeer({
      request: ({ socket, reply }) => {
        reply(0xff00, match('1'));
        reply(0);
        socket.end();
      },
    });
    expect(await findAt(peer)).toEqual(['1']);
  });
});

describe('only a final status ends a request', () => {
  const afterOneMatch = (act: (socket: Socket) => void): Script => ({
    request: ({ socket, reply }) => {
      reply(0xff00, match('1'));
      act(socket);
    },
  });
  const rejecting = (result: number, source: number, reason: number): Script => ({
    associate: (socket) => socket.end(pdu(Pdu.AssociateRj, Buffer.of(0, result, source, reason))),
  });

  it.each<[string, Script, object]>([
    ['a closed socket', afterOneMatch((socket) => socket.end()), { kind: 'closed' }],
    ['a reset', afterOneMatch((socket) => socket.resetAndDestroy()), { kind: 'closed' }],
    ['an abort', afterOneMatch((socket) => socket.end(pdu(Pdu.Abort, Buffer.alloc(4)))), { kind: 'aborted' }],
    ['a release', afterOneMatch((socket) => socket.write(pdu(Pdu.ReleaseRq, Buffer.alloc(4)))), { kind: 'closed' }],
    ['a rejected SOP class', { contextResult: 3 }, { kind: 'unsupported' }],
    ['an unknown called AE', rejecting(1, 1, 7), { kind: 'rejected', refusal: 'called-ae' }],
    ['an unknown calling AE', rejecting(1, 1, 3), { kind: 'rejected', refusal: 'calling-ae' }],
    ['a full server', rejecting(2, 3, 2), { kind: 'rejected', refusal: 'busy' }],
    ['a bare rejection', rejecting(1, 1, 1), { kind: 'rejected', refusal: 'unexplained' }],
    ['a web server', { associate: (socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n') }, { kind: 'garbled' }],
    ['a cut-off acceptance', { associate: (s) => s.end(pdu(Pdu.AssociateAc, Buffer.of(0))) }, { kind: 'garbled' }],
    ['a PDU of 4 GB', afterOneMatch((socket) => socket.write(Buffer.of(4, 0, 255, 255, 255, 0))), { kind: 'garbled' }],
    [
      'a reply to something else',
      { request: (r) => r.reply(0, undefined, { [RESPONDED_TO]: 99 }) },
      { kind: 'garbled' },
    ],
    ['a reply with no status', { request: (r) => r.reply(0, undefined, { 0x0900: '' }) }, { kind: 'garbled' }],
  ])('%s is an error', async (_, script, failure) => {
    const { peer, sockets } = await scriptedPeer(script);
    await expect(findAt(peer)).rejects.toMatchObject({ failure });
    await expect.poll(() => sockets.size).toBe(0);
  });

  it('a closed port is an error', async () => {
    const peer = { aeTitle: 'PACS', host: '127.0.0.1', port: await freePort() };
    await expect(findAt(peer)).rejects.toMatchObject({ failure: { kind: 'unreachable', code: 'ECONNREFUSED' } });
  });
});

describe('deadlines', () => {
  it.each<[string, Script, typeof findAt | typeof moveAt, Remote['timeouts']]>([
    ['association', { associate: () => {} }, findAt, { connectMs: 500 }],
    ['query', { request: ({ reply }) => reply(0xff00, match('1')) }, findAt, { answerMs: 500 }],
    ['move', {}, moveAt, { moveMs: 500 }],
  ])('abort a silent %s', async (_, script, ask, timeouts) => {
    const { peer, seen } = await scriptedPeer(script);
    await expect(ask({ ...peer, timeouts })).rejects.toMatchObject({ failure: { kind: 'timeout', ms: 500 } });
    await expect.poll(() => seen.at(-1)?.type).toBe(Pdu.Abort);
  });

  it('let a move be silent for longer than a query', async () => {
    const { peer } = await scriptedPeer({ request: ({ reply }) => void sleep(200).then(() => reply(0)) });
    expect(await moveAt({ ...peer, timeouts: { answerMs: 20 } })).toEqual({ status: 0 });
  });

  it('keep the result when the release is never answered', async () => {
    const { peer, sockets } = await scriptedPeer({ request: ({ reply }) => reply(0), ignoreRelease: true });
    expect(await moveAt({ ...peer, timeouts: { releaseMs: 20 } })).toEqual({ status: 0 });
    await expect.poll(() => sockets.size).toBe(0);
  });
});

describe('requests', () => {
  const answering = (script: Script = {}) => scriptedPeer({ request: ({ reply }) => reply(0), ...script });

  it('go out without delay, and end with a release', async () => {
    const setNoDelay = vi.spyOn(Socket.prototype, 'setNoDelay');
    onTestFinished(() => setNoDelay.mockRestore());
    const { peer, seen } = await answering();
    await findAt(peer);
    expect(setNoDelay).toHaveBeenCalledWith(true);
    expect(seen.map(({ type }) => type)).toEqual([Pdu.AssociateRq, Pdu.Data, Pdu.Data, Pdu.ReleaseRq]);
  });

  it('are in the character set that they declare', async () => {
    const { peer, requests } = await answering();
    await findAt(peer, datasetOf({ SpecificCharacterSet: 'ISO_IR 100', PatientName: 'Müller' }));
    expect(requests[0].keys()[Tags.PatientName]).toBe('Müller');
  });

  it.each([0, 41, 1024])('fit a maximum PDU of %i in even fragments', async (maxPdu) => {
    const { peer, seen, requests } = await answering({ maxPdu });
    const uids = Array.from({ length: 400 }, (_, i) => `1.2.${i}`);
    await findAt(peer, datasetOf({ StudyInstanceUID: uids }));
    const lengths = seen.filter(({ type }) => type === Pdu.Data).map(({ body }) => body.length);
    expect(lengths.filter((length) => length % 2 === 1 || length > (maxPdu || Infinity))).toEqual([]);
    expect(requests[0].keys()[Tags.StudyInstanceUID]).toBe(uids.join('\\'));
  });
});
