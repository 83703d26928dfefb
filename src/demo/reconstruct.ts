import { Hounsfield } from './body/part.js';

export type Kernel = 'sharp' | 'smooth';

/** Standard deviation before any blur, which leaves about half of it. */
const NOISE_HU: Record<Kernel, number> = { sharp: 45, smooth: 22 };
const BLUR_WEIGHT = 0.2;
const LOWEST_HU = -1024;

/** Seeded, bell-shaped noise with a standard deviation of 1. */
export function noiseSource(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    const sumOfBytes = (state & 255) + ((state >>> 8) & 255) + ((state >>> 16) & 255) + (state >>> 24);
    return (sumOfBytes - 510) / 147.8;
  };
}

/** Mixes each pixel with its two neighbours along one axis. */
function blur(values: Float32Array, stride: number, length: number): Float32Array {
  const blurred = values.slice();
  for (let index = 0; index < values.length; index++) {
    const place = Math.floor(index / stride) % length;
    const before = values[place > 0 ? index - stride : index]!;
    const after = values[place < length - 1 ? index + stride : index]!;
    blurred[index]! += BLUR_WEIGHT * (before + after - 2 * values[index]!);
  }
  return blurred;
}

/** What a scanner makes of a square slice: grainy and crisp with a sharp kernel, quiet and soft with a smooth one. */
export function reconstruct(slice: Float32Array, kernel: Kernel, noise: () => number): Int16Array {
  const size = Math.sqrt(slice.length);
  const deviation = NOISE_HU[kernel];
  const noisy = slice.slice();
  for (let index = 0; index < noisy.length; index++) noisy[index]! += deviation * noise();
  const values = kernel === 'sharp' ? noisy : blur(blur(noisy, 1, size), size, size);
  const pixels = new Int16Array(values.length);
  for (let index = 0; index < pixels.length; index++) {
    pixels[index] = Math.round(Math.min(Hounsfield.Metal, Math.max(LOWEST_HU, values[index]!)));
  }
  return pixels;
}
