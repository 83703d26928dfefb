import { number, type Dataset, type Tag } from './dataset.js';
import { Tags } from './tags.js';

/** Senders mix up US and SS here, so the 16 bits are read again as the pixels are. */
export function paddingAt(source: Dataset, tag: Tag, signed: boolean): number | null {
  const value = source.get(tag)?.value;
  const bits =
    value instanceof Uint8Array && value.length === 2 ? Buffer.from(value).readUInt16LE() : number(source, tag);
  if (bits === null) return null;
  return signed ? (bits << 16) >> 16 : bits & 0xffff;
}

/** The lowest and highest stored value that the header declares as padding, in the terms of `readPixels`. */
export function declaredPadding(dataset: Dataset): [number, number] | null {
  const signed = number(dataset, Tags.PixelRepresentation) === 1;
  const value = paddingAt(dataset, Tags.PixelPaddingValue, signed);
  if (value === null) return null;
  const limit = paddingAt(dataset, Tags.PixelPaddingRangeLimit, signed) ?? value;
  if (limit !== value) return [Math.min(value, limit), Math.max(value, limit)];
  // A value that is wider than the stored bits loses its upper bits, as the pixels that hold it do.
  const unused = 32 - Math.min(number(dataset, Tags.BitsStored) || 16, 16);
  const stored = signed ? (value << unused) >> unused : (value << unused) >>> unused;
  return [stored, stored];
}
