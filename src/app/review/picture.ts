import { drawSlice } from '../../imaging/preview/preview.js';
import { OUTSIDE } from '../../imaging/volume/volume.js';
import { NotFoundError } from '../errors.js';
import type { Node } from '../node.js';
import { imagesOf, pixelsOf } from '../view/images.js';
import type { ImageSource } from '../view/source.js';
import { previewOf } from './series-details.js';

/** The values between which `drawSlice` goes from black to white. */
const [BLACK, WHITE] = [-300, 800];

function stretched(values: Int16Array): Int16Array {
  const sorted = values.filter((value, at) => at % 7 === 0 && value !== OUTSIDE).sort();
  const [low, high] = [0.01, 0.99].map((share) => sorted[Math.floor(share * sorted.length)] ?? 0) as [number, number];
  return values.map((value) => BLACK + (WHITE - BLACK) * Math.max(0, Math.min(1, (value - low) / (high - low || 1))));
}

/** The stored preview, or else the middle image, as a PNG. Nothing is stored of that, since it may show a name. */
export async function pictureOf(node: Node, source: ImageSource, signal?: AbortSignal): Promise<Buffer> {
  try {
    return await previewOf(node.store, source.kind, source.id);
  } catch (error) {
    if (!(error instanceof NotFoundError)) throw error;
  }
  const { frames, version } = await imagesOf(node, source, signal);
  const middle = frames.length >> 1;
  const values = await pixelsOf(node, { ...source, version }, middle);
  return drawSlice(frames[middle]!.isHounsfield ? values : stretched(values), frames[middle]!.columns);
}
