import { decodeFrame } from './codecs.js';
import { DicomError } from './error.js';
import { checkFrameSize, readCompressed, readNative } from './frames.js';
import { frameBytes, layoutOf, type Layout } from './layout.js';
import type { DicomFile } from './read.js';
import { Syntax } from './uids.js';
import type { PixelData } from './walker.js';

type Pixels = Int16Array | Uint16Array;

/** Keeps the stored bits, which lie above `lowBit`, and fills the rest with zeros or the sign. In place. */
function storedValues(words: Uint16Array, { bitsStored, signed }: Layout, lowBit: number): Pixels {
  const values = signed ? new Int16Array(words.buffer, words.byteOffset, words.length) : words;
  if (bitsStored === 16) return values;
  const up = 32 - bitsStored - lowBit;
  const down = 32 - bitsStored;
  if (signed) for (let at = 0; at < words.length; at++) words[at] = (words[at]! << up) >> down;
  else for (let at = 0; at < words.length; at++) words[at] = (words[at]! << up) >>> down;
  return values;
}

function wordsOf(bytes: Uint8Array, bits: number): Uint16Array {
  return bits === 8 ? new Uint16Array(bytes) : new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2);
}

async function nativeFrame(file: DicomFile, pixelData: PixelData, layout: Layout, frame: number): Promise<Pixels> {
  const length = frameBytes(layout);
  const start = frame * length;
  // Big endian swaps the bytes of each word, even where a word holds two 8-bit values, so whole words are read.
  const swapped = file.transferSyntax === Syntax.ExplicitBig && (pixelData.vr === 'OW' || layout.bitsAllocated === 16);
  const lead = swapped ? start % 2 : 0;
  const tail = swapped ? (start + length) % 2 : 0;
  const bytes = await readNative(file, { offset: pixelData.offset + start - lead, length: lead + length + tail });
  if (swapped) Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).swap16();
  const lowBit = layout.highBit < layout.bitsAllocated ? Math.max(0, layout.highBit + 1 - layout.bitsStored) : 0;
  return storedValues(wordsOf(bytes.subarray(lead, lead + length), layout.bitsAllocated), layout, lowBit);
}

/** Whether the bits above HighBit hold anything but zeros or the sign, as an old overlay does. Compression keeps none. */
export async function usesSpareBits(file: DicomFile): Promise<boolean> {
  const layout = layoutOf(file.dataset);
  const { pixelData } = file;
  const used = Math.max(layout.highBit + 1, layout.bitsStored);
  if (!pixelData || pixelData.fragments || layout.bitsAllocated !== 16 || used >= 16) return false;
  checkFrameSize(frameBytes(layout));
  const words = await nativeFrame(file, pixelData, { ...layout, bitsStored: 16, highBit: 15, signed: false }, 0);
  const extendedSign = layout.signed ? 0xffff >> (used - 1) : 0;
  return words.some((word) => word >> used !== 0 && word >> (used - 1) !== extendedSign);
}

/** One frame's stored values: unused bits cleared, the sign extended, and 8 bits widened. */
export async function readPixels(file: DicomFile, frame = 0): Promise<Pixels> {
  const { pixelData } = file;
  const layout = layoutOf(file.dataset);
  const count = layout.rows * layout.columns * layout.samplesPerPixel;
  if (!pixelData || count === 0) throw new DicomError('The object has no pixels');
  if (!Number.isInteger(frame) || frame < 0 || frame >= layout.frames) {
    throw new DicomError(`The image has no frame ${frame + 1}`);
  }
  if (layout.bitsAllocated !== 8 && layout.bitsAllocated !== 16) {
    throw new DicomError('Only pixels of 8 or 16 bits can be read');
  }
  checkFrameSize(frameBytes(layout));
  if (!pixelData.fragments) return nativeFrame(file, pixelData, layout, frame);

  const compressed = readCompressed(file.path, pixelData.fragments, frame, layout.frames);
  const bytes = await decodeFrame(compressed, file.transferSyntax, layout);
  const length = (count * layout.bitsAllocated) / 8;
  // The codecs pad to an even length.
  if (bytes.length !== length && bytes.length !== length + 1) {
    throw new DicomError('The compressed frame is not of the depth that the header declares');
  }
  return storedValues(wordsOf(bytes.subarray(0, length), layout.bitsAllocated), layout, 0);
}
