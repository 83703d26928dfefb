import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeAssociateRequest } from '../../src/dimse/library.js';
import { decodeCommand } from '../../src/dimse/wire/command.js';
import { Framer, type Frame } from '../../src/dimse/wire/framer.js';
import { ProtocolError } from '../../src/dimse/wire/pdu.js';
import * as wire from '../support/scripted-sender.js';

const RUNS = { seed: 104, numRuns: 500 };
const MAX_PDU = 4096;
const chunkSizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });

function framesOf(stream: Buffer, sizes: number[]) {
  const framer = new Framer(MAX_PDU);
  const frames: Frame[] = [];
  for (let at = 0, turn = 0; at < stream.length; turn++) {
    framer.push(stream.subarray(at, (at += sizes[turn % sizes.length]!)));
    for (let frame = framer.next(); frame; frame = framer.next()) frames.push(frame);
  }
  return frames;
}

/** Whole PDUs, commands and datasets, whatever pieces they came in. */
function wholes(frames: Frame[]) {
  let hex = '';
  return frames.flatMap((frame) => {
    if (frame.kind !== 'data') return [frame.pdu.toString('hex')];
    hex += frame.bytes.toString('hex');
    if (!frame.last) return [];
    const whole = `${frame.contextId} ${frame.isCommand ? 'command' : 'data'} ${hex}`;
    hex = '';
    return [whole];
  });
}

const damaged = (sound: Buffer) =>
  fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 }).map((changes) => {
    const bytes = Buffer.from(sound);
    for (const [at, value] of changes) bytes[at] = value;
    return bytes;
  });

function orRefused<T>(read: () => T) {
  try {
    return read();
  } catch (error) {
    expect(error).toBeInstanceOf(ProtocolError);
    return 'refused';
  }
}

describe('the framer', () => {
  it('gives back what was sent, however it is fragmented, packed and chunked', () => {
    const payload = fc.record({
      context: fc.nat(255),
      kind: fc.constantFrom('command' as const, 'data' as const),
      bytes: fc.uint8Array({ maxLength: 400, size: 'max' }).map((bytes) => Buffer.from(bytes)),
      size: fc.integer({ min: 1, max: 500 }),
    });
    const property = fc.property(fc.array(payload), fc.integer({ min: 1, max: 6 }), chunkSizes, (sent, per, sizes) => {
      const fragments = sent.flatMap(({ context, kind, bytes, size }) => wire.pdvs(context, kind, bytes, size));
      const pdus: Buffer[] = [];
      while (fragments.length > 0) pdus.push(wire.pdu(wire.Pdu.Data, ...fragments.splice(0, per)));
      expect(wholes(framesOf(Buffer.concat([wire.associateRequest(), ...pdus, wire.RELEASE]), sizes))).toEqual([
        wire.associateRequest().toString('hex'),
        ...sent.map(({ context, kind, bytes }) => `${context} ${kind} ${bytes.toString('hex')}`),
        wire.RELEASE.toString('hex'),
      ]);
    });
    fc.assert(property, { ...RUNS, numRuns: 200 });
  });

  it('reads or refuses a damaged stream alike, however it is chunked', () => {
    const sound = Buffer.concat([wire.ECHO, wire.store('1', Buffer.alloc(20)), wire.RELEASE]);
    const property = fc.property(damaged(sound), chunkSizes, (stream, sizes) => {
      const read = (chunks: number[]) => orRefused(() => wholes(framesOf(stream, chunks)));
      expect(read(sizes)).toEqual(read([stream.length]));
    });
    fc.assert(property, RUNS);
  });

  it('hands on data without copying it', () => {
    const stream = Buffer.from(new Uint8Array(wire.onePerPdu(wire.pdvs(1, 'data', Buffer.alloc(3000)))).buffer);
    const shared = framesOf(stream, [2000]).map((frame) => 'bytes' in frame && frame.bytes.buffer === stream.buffer);
    expect(shared).toEqual([true, true]);
  });

  it('allows a fragment of the announced size, and no more', () => {
    const read = (size: number) => framesOf(wire.onePerPdu(wire.pdvs(1, 'data', Buffer.alloc(size))), [9000]);
    expect(read(MAX_PDU)).toHaveLength(1);
    expect(() => read(MAX_PDU + 1)).toThrow(/over the limit/);
  });
});

it.each([
  ['command', wire.storeCommand('1.2.3'), decodeCommand, 'field'],
  ['association request', wire.associateRequest(), decodeAssociateRequest, 'contexts'],
])('a damaged %s is read or refused, and never throws otherwise', (_, sound, decode, key) => {
  const property = fc.property(damaged(sound), (bytes) => {
    const result = orRefused(() => decode(bytes));
    if (result !== 'refused') expect(result).toHaveProperty(key);
  });
  fc.assert(property, RUNS);
});
