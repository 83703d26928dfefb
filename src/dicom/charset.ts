import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

export const LATIN_1 = 'ISO_IR 100';
export const UTF_8 = 'ISO_IR 192';

const ESCAPE = '\x1b';
const HIGH_BIT = 0x80;
const EUC_SUPPLEMENT = 0x8f;

/** The sets for bytes above 127 (PS3.3 C.12.1.1.2): ISO-IR number, escape sequence, and WHATWG encoding. */
const UPPER_SETS = [
  ['100', '-A', 'latin1'],
  ['101', '-B', 'iso-8859-2'],
  ['109', '-C', 'iso-8859-3'],
  ['110', '-D', 'iso-8859-4'],
  ['144', '-L', 'iso-8859-5'],
  ['127', '-G', 'iso-8859-6'],
  ['126', '-F', 'iso-8859-7'],
  ['138', '-H', 'iso-8859-8'],
  ['148', '-M', 'iso-8859-9'],
  ['203', '-b', 'iso-8859-15'],
  ['166', '-T', 'windows-874'],
  ['13', ')I', 'shift_jis'],
  ['149', '$)C', 'euc-kr'],
  ['58', '$)A', 'gb18030'],
] as const;

const decoders = new Map<string, TextDecoder>();

function decodeAs(encoding: string, bytes: Buffer): string {
  if (encoding === 'latin1' || encoding === 'utf8') return bytes.toString(encoding);
  const decoder = decoders.get(encoding) ?? new TextDecoder(encoding);
  decoders.set(encoding, decoder);
  return decoder.decode(bytes);
}

/** The encoding that a SpecificCharacterSet names; undefined where it names none that we know. */
export function encodingOf(terms: string[]): string | undefined {
  for (const term of terms) {
    if (/^GB/i.test(term)) return 'gb18030';
    if (/192|UTF/i.test(term)) return 'utf8';
    const number = /IR[ _-]?(\d+)/i.exec(term)?.[1];
    const set = UPPER_SETS.find(([registered]) => registered === number);
    if (set) return set[2];
  }
  return undefined;
}

/** Chinese comes in pairs of high bytes, in runs of their own; Latin accents come singly, inside words. */
function looksChinese(raw: string): boolean {
  const runs = raw.match(/[\x80-\xff]+/g) ?? [];
  if (runs.some((run) => run.length % 2 === 1)) return false;
  return runs.some((run) => run.length >= 4) || !/[a-z][\x80-\xff]|[\x80-\xff][a-z]/i.test(raw);
}

/** Senders often declare nothing, or the wrong one of Latin-1 and UTF-8. Other text is hardly ever valid UTF-8. */
function likelyEncoding(bytes: Buffer, raw: string, declared: string | undefined): string {
  if (declared && declared !== 'latin1' && declared !== 'utf8') return declared;
  if (isUtf8(bytes)) return 'utf8';
  return !declared && looksChinese(raw) ? 'gb18030' : 'latin1';
}

/** JIS X 0208 and 0212 are EUC-JP without the high bits. */
function decodeKanji(bytes: Buffer, supplementary: boolean): string {
  const euc = [...bytes].flatMap((byte, at) =>
    supplementary && at % 2 === 0 ? [EUC_SUPPLEMENT, byte | HIGH_BIT] : [byte | HIGH_BIT],
  );
  return decodeAs('euc-jp', Buffer.from(euc));
}

function decodeIso2022(raw: string, declared = 'latin1'): string {
  let upper = declared;
  const parts = raw.split(ESCAPE).map((part, index) => {
    const escape = index === 0 ? '' : (/^[ -/]+[0-~]/.exec(part)?.[0] ?? '');
    const bytes = Buffer.from(part.slice(escape.length), 'latin1');
    if (escape === '$B' || escape === '$(D') return decodeKanji(bytes, escape === '$(D');
    upper = UPPER_SETS.find(([, sequence]) => sequence === escape)?.[2] ?? upper;
    return decodeAs(upper, bytes);
  });
  return parts.join('');
}

// eslint-disable-next-line no-control-regex -- ISO 2022 switches sets with the escape character.
const BEYOND_ASCII = /[\x1b\x80-\xff]/;

export function decodeText(bytes: Buffer, start: number, end: number, declared: string | undefined): string {
  const raw = bytes.toString('latin1', start, end);
  if (!BEYOND_ASCII.test(raw)) return raw;
  if (raw.includes(ESCAPE)) return decodeIso2022(raw, declared);
  const own = bytes.subarray(start, end);
  return decodeAs(likelyEncoding(own, raw, declared), own);
}
