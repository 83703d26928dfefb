import { DicomError } from './error.js';
import type { Layout } from './layout.js';

/** The codecs trust a frame: one that is cut off, or of another size, can decode to wrong pixels with no error. */

const END_MARKER = Buffer.of(0xff, 0xd9);
/** Encoders fill up to an even length or a whole word, and not always with zeros. */
const MAX_FILL = 8;
const JPEG_START = 0xffd8;
const JPEG_FRAME_MARKERS = [0xc0, 0xc1, 0xc2, 0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xf7];
const JPEG_2000_START = Buffer.of(0xff, 0x4f, 0xff, 0x51);
const RLE_HEADER = 64;
const RLE_NO_OPERATION = -128;

interface Size {
  rows: number;
  columns: number;
  samples: number;
}

const cutOffFrame = (): DicomError => new DicomError('The compressed frame is cut off');

export function startsFrame(bytes: Buffer): boolean {
  return bytes.length >= 4 && (bytes.readUInt16BE(0) === JPEG_START || JPEG_2000_START.equals(bytes.subarray(0, 4)));
}

export function endsFrame(bytes: Buffer): boolean {
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  return bytes.subarray(Math.max(0, end - END_MARKER.length - MAX_FILL), end).includes(END_MARKER);
}

/** From the start-of-frame segment (ITU-T T.81 B.2.2), which JPEG-LS shares. */
function jpegSize(frame: Buffer): Size | null {
  for (let at = 2; at + 10 <= frame.length && frame[at] === 0xff;) {
    const marker = frame[at + 1]!;
    if (JPEG_FRAME_MARKERS.includes(marker)) {
      return { rows: frame.readUInt16BE(at + 5), columns: frame.readUInt16BE(at + 7), samples: frame[at + 9]! };
    }
    at += marker === 0xff ? 1 : 2 + frame.readUInt16BE(at + 2);
  }
  return null;
}

/** From the SIZ segment (ITU-T T.800 A.5.1), which may lie inside a JP2 wrapper. */
function jpeg2000Size(frame: Buffer): Size | null {
  const at = frame.indexOf(JPEG_2000_START);
  if (at < 0 || at + 42 > frame.length) return null;
  const extent = (field: number): number => frame.readUInt32BE(at + field) - frame.readUInt32BE(at + field + 8);
  return { columns: extent(8), rows: extent(12), samples: frame.readUInt16BE(at + 40) };
}

/** For JPEG, JPEG-LS, JPEG 2000 and HTJ2K. */
export function checkCodestream(frame: Buffer, layout: Layout): void {
  if (!endsFrame(frame)) throw cutOffFrame();
  const size = frame.readUInt16BE(0) === JPEG_START ? jpegSize(frame) : jpeg2000Size(frame);
  if (!size) throw new DicomError('The compressed frame is damaged: it does not state its size');
  if (size.rows !== layout.rows || size.columns !== layout.columns || size.samples !== layout.samplesPerPixel) {
    throw new DicomError('The compressed frame is not of the size that the header declares');
  }
}

function unpackedLength(segment: Buffer): number {
  let total = 0;
  for (let at = 0; at + 1 < segment.length;) {
    const control = segment.readInt8(at++);
    if (control === RLE_NO_OPERATION) continue;
    total += control < 0 ? 1 - control : Math.min(control + 1, segment.length - at);
    at += control < 0 ? 1 : control + 1;
  }
  return total;
}

/** RLE has no end marker, so each segment's runs are added up (PS3.5 annex G). */
export function checkRle(frame: Buffer, layout: Layout): void {
  if (frame.length < RLE_HEADER) throw cutOffFrame();
  const count = frame.readUInt32LE(0);
  if (count !== (layout.samplesPerPixel * layout.bitsAllocated) / 8 || count >= RLE_HEADER / 4) {
    throw new DicomError('The compressed frame is damaged: it has the wrong number of segments');
  }
  const starts = Array.from({ length: count }, (_, index) => frame.readUInt32LE(4 + 4 * index));
  const lengths = starts.map((start, index) => unpackedLength(frame.subarray(start, starts[index + 1])));
  if (lengths.some((length) => length < layout.rows * layout.columns)) throw cutOffFrame();
}
