import { describe, expect, it } from 'vitest';
import { text, type Dataset } from '../../src/dicom/dataset.js';
import { SopClass } from '../../src/dicom/uids.js';
import { command, EXPLICIT, IMPLICIT, message, type Proposal } from '../support/scripted-sender.js';
import { rig } from './server-rig.js';

const CHARACTER_SET = 0x00080005;
const PATIENT_NAME = 0x00100010;
const COMMENTS = 0x00104000;
const contexts: Proposal['contexts'] = [
  [1, SopClass.StudyRootFind, IMPLICIT],
  [3, SopClass.StudyRootMove, EXPLICIT, IMPLICIT],
];
const LATIN_QUERY = Buffer.from('\x08\0\x05\0\x0a\0\0\0ISO_IR 100\x10\0\x10\0\x06\0\0\0Müller', 'latin1');
const find = (context = 1) =>
  message(context, command({ 0x2: SopClass.StudyRootFind, 0x100: 0x20, 0x110: 5, 0x800: 0 }), LATIN_QUERY);
const MOVE = message(
  3,
  command({ 0x2: SopClass.StudyRootMove, 0x100: 0x21, 0x110: 6, 0x600: 'LAB ', 0x800: 0 }),
  Buffer.from('\x08\0\x52\0CS\x06\0SERIES', 'latin1'),
);

describe('C-FIND', () => {
  it('keeps Latin-1 both ways, ends with Success and ignores a late cancel', async () => {
    const names: string[] = [];
    function matches(query: Dataset) {
      names.push(text(query, PATIENT_NAME));
      expect(text(query, CHARACTER_SET)).toBe('ISO_IR 100');
      return [query, query];
    }
    const sender = await (await rig({ session: { find: matches } })).associate({ contexts });
    sender.send(find(), message(1, command({ 0x100: 0xfff, 0x120: 5, 0x800: 0x101 })), find());
    const pending = { status: 0xff00, id: 5, dataset: LATIN_QUERY };
    for (let round = 0; round < 2; round++) {
      const responses = [await sender.response(), await sender.response(), await sender.response()];
      expect(responses).toMatchObject([pending, pending, { status: 0, id: 5, dataset: null }]);
    }
    expect(names).toEqual(['Müller', 'Müller']);
  });

  it.each([0, 33, 1024, 4097])('answers in even fragments within a max PDU of %i', async (maxPdu) => {
    const long = 'x'.repeat(9000);
    const match: Dataset = new Map([[COMMENTS, { vr: 'LT', value: [long] }]]);
    const sender = await (await rig({ session: { find: () => [match] } })).associate({ contexts, maxPdu });
    expect((await sender.send(find()).response()).dataset?.subarray(8).toString()).toBe(long);
    const lengths = sender.dataPdus.map(({ length }) => length);
    expect(lengths.filter((length) => length % 2)).toEqual([]);
    expect(Math.max(...lengths)).toBe(maxPdu ? maxPdu - (maxPdu % 2) : 6 + 8 + long.length);
  });

  it('fails without quoting a handler that rejects', async () => {
    const { associate, warnings } = await rig({ session: { find: () => Promise.reject(new TypeError('Müller')) } });
    expect(await (await associate({ contexts })).status(find())).toBe(0xc000);
    expect(warnings).toEqual(['SCANNER at 127.0.0.1: The request could not be processed (TypeError).']);
  });

  it('is not served on a context of another service', async () => {
    const { associate } = await rig({ session: { find: () => [], move: async () => ({ status: 0 }) } });
    expect(await (await associate({ contexts })).status(find(3))).toBe(0x0211);
  });
});

describe('C-MOVE', () => {
  it('passes on each set of counts, and none leaks into the next', async () => {
    const asked: string[] = [];
    const { associate } = await rig({
      session: {
        async move(query, destination, pending) {
          asked.push(text(query, 0x00080052), destination);
          pending({ remaining: 70_000, completed: 1 });
          return { status: 0xb000, completed: 2, failed: 1 };
        },
      },
    });
    const sender = (await associate({ contexts })).send(MOVE);
    const responses = [await sender.response(), await sender.response()];
    expect(responses.map(({ number }) => [0x900, 0x1020, 0x1021, 0x1022].map(number))).toEqual([
      [0xff00, 65535, 1, undefined],
      [0xb000, undefined, 2, 1],
    ]);
    expect(asked).toEqual(['SERIES', 'LAB']);
  });
});
