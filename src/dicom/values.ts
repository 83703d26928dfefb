import { decodeText } from './charset.js';
import type { Value } from './dataset.js';
import { NUMBER_VRS, SINGLE_VALUE_VRS, TEXT_VRS } from './vr.js';

const SPACE = 0x20;
/** The bytes that big endian reverses, by VR. */
const WORD_SIZES: Record<string, number> = { AT: 2, OW: 2, OF: 4, OL: 4, OD: 8, OV: 8, SV: 8, UV: 8 };

export interface ValueFormat {
  bigEndian: boolean;
  /** From encodingOf. */
  encoding: string | undefined;
}

function textValues(vr: string, bytes: Buffer, start: number, end: number, format: ValueFormat): string[] {
  while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === 0)) end--;
  if (end === start) return [];
  // Decoding comes before splitting, since the second byte of a Chinese or Japanese character may be a backslash.
  const whole = decodeText(bytes, start, end, format.encoding);
  if (SINGLE_VALUE_VRS.has(vr)) return [whole];
  return whole.includes('\\') ? whole.split('\\').map((value) => value.trim()) : [whole.trim()];
}

function littleEndianCopy(vr: string, bytes: Buffer, bigEndian: boolean): Buffer {
  const copy = Buffer.from(bytes);
  const size = WORD_SIZES[vr] ?? NUMBER_VRS.get(vr)?.size;
  if (bigEndian && size) for (let at = 0; at + size <= copy.length; at += size) copy.subarray(at, at + size).reverse();
  return copy;
}

/** Any value but a sequence. The result does not hold on to `bytes`. */
export function decodeValue(vr: string, bytes: Buffer, start: number, end: number, format: ValueFormat): Value {
  if (TEXT_VRS.has(vr)) return textValues(vr, bytes, start, end, format);
  if (start === end) return [];
  const numeric = NUMBER_VRS.get(vr);
  if (!numeric) return littleEndianCopy(vr, bytes.subarray(start, end), format.bigEndian);
  if (format.bigEndian) {
    const copy = littleEndianCopy(vr, bytes.subarray(start, end), true);
    return decodeValue(vr, copy, 0, copy.length, { ...format, bigEndian: false });
  }
  const values: number[] = [];
  for (let at = start; at + numeric.size <= end; at += numeric.size) values.push(numeric.read(bytes, at));
  return values;
}
