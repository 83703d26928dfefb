import { isUtf8 } from 'node:buffer';

/**
 * A text file opened so that editing it cannot disturb a byte: `units` has one character for each code unit, valid or
 * not. ASCII reads as itself in every encoding, so it can be searched for.
 */
export interface TextFile {
  /** Without the byte order mark. */
  units: string;
  /** Turns new text into this file's units. */
  encode(text: string): string;
  /** Turns units into text. */
  decode(units: string): string;
  /** The file's bytes with other units. */
  save(units: string): Buffer;
}

const UTF8_BOM = '\xef\xbb\xbf';
const UTF16_BOM = '\ufeff';
/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. */
const WINDOWS_1252_EXTRAS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const FIRST_EXTRA = 0x80;

function toUtf8(text: string): string {
  return Buffer.from(text).toString('latin1');
}

function toWindows1252(text: string): string {
  return text.normalize('NFC').replace(/[\u{100}-\u{10ffff}]/gu, (character) => {
    const extra = WINDOWS_1252_EXTRAS.indexOf(character);
    if (extra >= 0) return String.fromCharCode(FIRST_EXTRA + extra);
    return /^[A-Za-z]/.exec(character.normalize('NFD'))?.[0] ?? '?';
  });
}

const fromUtf8 = (units: string): string => Buffer.from(units, 'latin1').toString();

const fromWindows1252 = (units: string): string =>
  units.replace(/[\x80-\x9f]/g, (unit) => WINDOWS_1252_EXTRAS.charAt(unit.charCodeAt(0) - FIRST_EXTRA));

function openBytes(bytes: Buffer): TextFile {
  const all = bytes.toString('latin1');
  const bom = all.startsWith(UTF8_BOM) ? UTF8_BOM : '';
  return {
    units: all.slice(bom.length),
    encode: bom || isUtf8(bytes) ? toUtf8 : toWindows1252,
    decode: bom || isUtf8(bytes) ? fromUtf8 : fromWindows1252,
    save: (units) => Buffer.from(bom + units, 'latin1'),
  };
}

function openUtf16(bytes: Buffer, bigEndian: boolean): TextFile {
  const ordered = (pairs: Buffer): Buffer => (bigEndian ? Buffer.from(pairs).swap16() : pairs);
  const evenLength = bytes.length - (bytes.length % 2);
  const all = ordered(bytes.subarray(0, evenLength)).toString('utf16le');
  const bom = all.startsWith(UTF16_BOM) ? UTF16_BOM : '';
  return {
    units: all.slice(bom.length),
    encode: (text) => text,
    decode: (units) => units,
    save: (units) => Buffer.concat([ordered(Buffer.from(bom + units, 'utf16le')), bytes.subarray(evenLength)]),
  };
}

/** Tells UTF-16, UTF-8 and Windows-1252 apart. Plain ASCII counts as UTF-8. */
export function openText(bytes: Buffer): TextFile {
  // Without a byte order mark, UTF-16 shows in the zero half of its first letter.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return openUtf16(bytes, false);
  if ((first === 0xfe && second === 0xff) || first === 0) return openUtf16(bytes, true);
  return openBytes(bytes);
}
