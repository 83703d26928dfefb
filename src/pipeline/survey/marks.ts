// A filed slice that is lost cannot be compared with one that is sent again. Its mark can.
import { crc32 } from 'node:zlib';
import type { Header } from '../../dicom/header.js';
import { pixelsOf } from './compare.js';
import { readSource, type SourceSlice } from './sources.js';

const DIGITS = 8;
const hex = (checksum: number): string => checksum.toString(16).padStart(DIGITS, '0');

/** The CRC-32 of where a slice lies, and then that of its values. Both outlive de-identification and decompression. */
export function markOf(
  { plane, rows, columns, rescaleSlope, rescaleIntercept }: Header,
  pixels: ArrayBufferView,
): string {
  const lengths = plane ? [...plane.position, ...plane.rowDirection, ...plane.columnDirection, ...plane.spacing] : [];
  const place = [...lengths.map((value) => Math.round(value * 100)), rows, columns].join();
  const bytes = new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength);
  return hex(crc32(place)) + hex(crc32(bytes, crc32(`${rescaleSlope} ${rescaleIntercept}`)));
}

export const placeIn = (mark: string): string => mark.slice(0, DIGITS);

export const valuesIn = (mark: string): string => mark.slice(DIGITS);

const known = new WeakMap<SourceSlice, string>();

/** Empty where its pixels cannot be decoded. */
export async function markOfSlice(slice: SourceSlice): Promise<string> {
  if (!known.has(slice)) {
    const pixels = await pixelsOf(await readSource(slice.source));
    known.set(slice, pixels ? markOf(slice.header, pixels) : '');
  }
  return known.get(slice)!;
}
