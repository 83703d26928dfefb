import { expect, it } from 'vitest';
import { answerContext } from '../../src/dimse/server/negotiate.js';
import { decodeCommand, encodeCommand, responseTo } from '../../src/dimse/wire/command.js';
import { Framer } from '../../src/dimse/wire/framer.js';
import { PDU_HEADER_BYTES, ProtocolError } from '../../src/dimse/wire/pdu.js';
import {
  associateRequest,
  ECHO,
  echoCommand,
  pdu,
  Pdu,
  RELEASE,
  store,
  storeCommand,
} from '../support/scripted-sender.js';
import { fuzz } from './mutate.js';
import * as library from '../../src/dimse/library.js';

const REQUEST = associateRequest();
const ASKED = library.decodeAssociateRequest(REQUEST);
const WITH_ROLES = library.encodeAssociateRequest({
  ...ASKED,
  contexts: ASKED.contexts.map((context) => ({ ...context, asProvider: true })),
});
const bodyOf = (whole: Buffer) => whole.subarray(PDU_HEADER_BYTES);

function accept(request: library.AssociateRequest) {
  const contexts = request.contexts.map((context) => answerContext(context, { end() {} }));
  return library.encodeAssociateAccept(request, { maxPdu: 16_384, contexts });
}

it('frames or refuses a damaged stream, however it is cut', () => {
  const frame = (bytes: Buffer) => {
    const framer = new Framer(16_384);
    const step = 1 + (bytes.length % 97);
    let frames = 0;
    for (let at = 0; at < bytes.length; at += step) {
      framer.push(bytes.subarray(at, at + step));
      while (framer.next()) if (++frames > bytes.length) throw new Error('The framer does not advance');
    }
  };
  return fuzz([Buffer.concat([REQUEST, ECHO, store('1.2', Buffer.alloc(40)), RELEASE])], frame, ProtocolError);
});

it('answers or refuses damaged commands', () => {
  const answer = (bytes: Buffer) =>
    encodeCommand({ ...responseTo(decodeCommand(bytes), { status: 0 }), hasDataset: false });
  return fuzz([echoCommand(), storeCommand('1.2.3', { 0x1030: 'AE', 0x1031: 7 })], answer, ProtocolError);
});

it('answers or refuses damaged association requests, and is unchanged by them', async () => {
  const before = accept(ASKED);
  const answer = (body: Buffer) => accept(library.decodeAssociateRequest(pdu(Pdu.Request, body)));
  await fuzz([REQUEST, WITH_ROLES].map(bodyOf), answer, ProtocolError);
  expect(answer(bodyOf(REQUEST))).toEqual(before);
});

it('reads or refuses damaged acceptances', () =>
  fuzz([bodyOf(accept(ASKED))], (body) => library.decodeAssociateAccept(pdu(Pdu.Accept, body), ASKED), ProtocolError));

it('reads or refuses damaged rejections', () =>
  fuzz([Buffer.of(0, 1, 1, 7)], (body) => library.decodeAssociateReject(pdu(Pdu.Reject, body)), ProtocolError));
