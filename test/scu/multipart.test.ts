import fc from 'fast-check';
import { expect, it } from 'vitest';
import { boundaryOf, piecesOf } from '../../src/scu/web/multipart.js';

/** The parts that ended, and whether the body did. */
async function read(body: Buffer, step: number) {
  async function* chunks() {
    for (let at = 0; at < body.length; at += step) yield body.subarray(at, at + step);
  }
  const parts: string[] = [];
  let part = '';
  try {
    for await (const piece of piecesOf(chunks(), 'b7')) {
      if (piece.kind === 'end') parts.push(part);
      part = piece.kind === 'bytes' ? part + piece.bytes.toString('latin1') : '';
    }
    return { parts, isWhole: true };
  } catch {
    return { parts, isWhole: false };
  }
}

const content = fc
  .array(fc.constantFrom('\r\n', '--', 'b', '-b7', '\0', 'é', '\r\n--b'), { maxLength: 12 })
  .map((bits) => bits.join(''))
  .filter((text) => !`\r\n${text}`.includes('\r\n--b7'));
const bodyOf = (parts: string[], preamble: string, headers: string) =>
  Buffer.from(`${preamble}${parts.map((part) => `--b7${headers}\r\n\r\n${part}\r\n`).join('')}--b7--`, 'latin1');

it('gives each part whole, however the body is chunked, and no part that is cut off', async () => {
  const property = fc.asyncProperty(
    fc.array(content, { maxLength: 4 }),
    fc.constantFrom('', '\r\n', 'A preamble\r\n'),
    fc.constantFrom('', ' \t', '\r\nContent-Type: application/dicom\r\nContent-Length: 3'),
    fc.integer({ min: 1, max: 40 }),
    fc.nat(),
    async (parts, preamble, headers, step, cut) => {
      const body = bodyOf(parts, preamble, headers);
      expect(await read(body, step)).toEqual({ parts, isWhole: true });
      const short = await read(body.subarray(0, cut % body.length), step);
      expect(short).toEqual({ parts: parts.slice(0, short.parts.length), isWhole: false });
    },
  );
  await fc.assert(property, { seed: 14, numRuns: 500 });
});

it.each([
  ['multipart/related; type="application/dicom"; boundary=a-1', 'a-1'],
  ['Multipart/Related;Boundary="a; 1";type=application/dicom', 'a; 1'],
  ['application/dicom', null],
])('reads the boundary of %s', (type, boundary) => expect(boundaryOf(type)).toBe(boundary));
