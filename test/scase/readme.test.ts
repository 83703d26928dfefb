import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readmeLine, withReadmeLine, withSliceCount } from '../../src/scase/readme.js';
import { scase, SEEDED, SHARP_SHOULDER } from './facts.js';

const CASE = scase('P4', 'right', { ipp: '51' });
const HEAD = 'P4-51 (MD) Right';
const FOLDER = 'CT-P4-51-1';
const line = (slices: number, note?: string, folder = FOLDER) =>
  readmeLine({ folder, seriesClass: SHARP_SHOULDER, pixelSpacing: 180 / 512, slices, note });
const add = (existing: Buffer | null, text: string) => withReadmeLine(existing, CASE, FOLDER, text);

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without BOM': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(text.replaceAll('œ', '\x9c').replaceAll('’', '\x92'), 'latin1'),
};

describe('a readme', () => {
  it('starts with a head and a blank line, in CRLF', () => {
    const expected = `${HEAD}\r\n\r\nCT-P4-51-1 Shoulder Sharp without phantoms 0.351562 mm 137 slices arms down`;
    for (const existing of [null, Buffer.alloc(0), Buffer.from(HEAD)]) {
      expect(add(existing, line(137, 'arms\r\ndown ')).toString()).toBe(expected);
    }
  });

  describe.each(Object.entries(ENCODINGS))('in %s', (_, encode) => {
    it.each([
      ['\r\n', ''],
      ['\r\n', '\r\n'],
      ['\n', ''],
      ['\n', '\n'],
    ])('keeps its bytes, with line ends %j and ending %j', (eol, end) => {
      const old = [HEAD, '', line(90, 'déjà vu', 'CT-P4-51-10'), `${FOLDER} was asked for again`];
      const file = (...more: string[]) => encode([...old, ...more].join(eol) + end);
      const note = 'cœur d’été, 137 slices $&';
      const added = add(file(), line(137, note));
      expect(added).toEqual(file(line(137, note)));
      expect(add(added, line(137, note))).toEqual(added);
      expect(add(added, line(5))).toEqual(file(line(5)));
      expect(withSliceCount(added, FOLDER, 1400)).toEqual(file(line(1400, note)));
      expect(withSliceCount(added, 'CT-P4-51-2', 1)).toEqual(added);
    });
  });

  it('spells what Windows-1252 lacks as nearly as it can', () => {
    const added = add(Buffer.from('é\r\n\r\n', 'latin1'), line(1, 'č 肩'));
    expect(added.toString('latin1')).toBe(`é\r\n\r\n${line(1, 'c ?')}\r\n`);
  });

  it('gains exactly one line, once, whatever the note', () => {
    const breaks = fc.string({ unit: fc.constantFrom(...'\r\n\v\f\x85\u2028\u2029\0\u010a a') });
    const notes = fc.oneof(breaks, fc.string({ unit: 'binary' }));
    const property = fc.property(notes, fc.constantFrom(...Object.values(ENCODINGS)), (note, encode) => {
      expect(
        add(null, line(3, note))
          .toString()
          .split(/\r\n|[\p{Cc}\u2028\u2029]/u),
      ).toHaveLength(3);
      const before = encode(`${HEAD}\r\n\r\népaule`);
      const after = add(before, line(3, note));
      expect(after.subarray(0, before.length)).toEqual(before);
      expect(add(after, line(3, note))).toEqual(after);
    });
    fc.assert(property, SEEDED);
  });
});
