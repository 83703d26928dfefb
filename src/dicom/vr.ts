/** The structure of an encoded dataset (PS3.5 section 7), as the reader and the writer share it. */
export const ITEM = 0xfffee000;
export const ITEM_END = 0xfffee00d;
export const SEQUENCE_END = 0xfffee0dd;
export const UNDEFINED_LENGTH = 0xffffffff;
export const SHORT_HEAD = 8;
export const LONG_HEAD = 12;
export const PREAMBLE_LENGTH = 128;
export const MAGIC = 'DICM';
export const META_GROUP = 2;

const setOf = (names: string): ReadonlySet<string> => new Set(names.split(' '));

export const TEXT_VRS = setOf('AE AS CS DA DS DT IS LO LT PN SH ST TM UC UI UR UT');
/** A backslash in these is text, not a separator. */
export const SINGLE_VALUE_VRS = setOf('LT ST UR UT');
/** In explicit VR these have a 32-bit length. */
export const LONG_VRS = setOf('OB OD OF OL OV OW SQ SV UC UN UR UT UV');

export interface NumberFormat {
  size: number;
  read(bytes: Buffer, at: number): number;
  write(bytes: Buffer, value: number, at: number): void;
}

const swapHalves = (value: number): number => ((value << 16) | (value >>> 16)) >>> 0;

/** Little endian. */
export const NUMBER_VRS: ReadonlyMap<string, NumberFormat> = new Map<string, NumberFormat>([
  ['US', { size: 2, read: (b, at) => b.readUInt16LE(at), write: (b, n, at) => b.writeUInt16LE(n, at) }],
  ['SS', { size: 2, read: (b, at) => b.readInt16LE(at), write: (b, n, at) => b.writeInt16LE(n, at) }],
  ['UL', { size: 4, read: (b, at) => b.readUInt32LE(at), write: (b, n, at) => b.writeUInt32LE(n, at) }],
  ['SL', { size: 4, read: (b, at) => b.readInt32LE(at), write: (b, n, at) => b.writeInt32LE(n, at) }],
  ['FL', { size: 4, read: (b, at) => b.readFloatLE(at), write: (b, n, at) => b.writeFloatLE(n, at) }],
  ['FD', { size: 8, read: (b, at) => b.readDoubleLE(at), write: (b, n, at) => b.writeDoubleLE(n, at) }],
  [
    'AT',
    {
      size: 4,
      read: (b, at) => swapHalves(b.readUInt32LE(at)),
      write: (b, n, at) => b.writeUInt32LE(swapHalves(n), at),
    },
  ],
]);

const VR_BY_CODE = new Map(
  [...TEXT_VRS, ...LONG_VRS, ...NUMBER_VRS.keys()].map((vr) => [(vr.charCodeAt(0) << 8) | vr.charCodeAt(1), vr]),
);

/** The VR that the element at this offset spells out, if it does. */
export function explicitVrAt(bytes: Buffer, element: number): string | undefined {
  return VR_BY_CODE.get(((bytes[element + 4] ?? 0) << 8) | (bytes[element + 5] ?? 0));
}
