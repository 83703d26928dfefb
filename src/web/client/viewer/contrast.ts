export interface Contrast {
  level: number;
  width: number;
}

export const PRESETS = {
  Bone: { level: 450, width: 1800 },
  'Soft tissue': { level: 40, width: 400 },
  Lung: { level: -600, width: 1500 },
  Metal: { level: 1500, width: 4000 },
} satisfies Record<string, Contrast>;

/** What the server gives a pixel that was not imaged. */
export const OUTSIDE = -32_768;

/** For values on no known scale: all but the extreme hundredths. */
export function fittedTo(values: Int16Array): Contrast {
  const sorted = values.filter((value) => value !== OUTSIDE).sort();
  const spare = Math.floor(sorted.length / 100);
  const [low, high] = [sorted[spare] ?? 0, sorted.at(-1 - spare) ?? 0];
  return { level: Math.round((low + high) / 2), width: Math.max(2, high - low) };
}

export function dragged({ level, width }: Contrast, right: number, down: number): Contrast {
  return {
    level: Math.round(level + (down * width) / 500),
    width: Math.max(2, Math.round(width * Math.exp(right / 250))),
  };
}

export function shade(values: Int16Array, { level, width }: Contrast, into: ImageData): void {
  const pixels = new Uint32Array(into.data.buffer);
  const [low, gain] = [level - width / 2, 255 / width];
  for (let at = 0; at < pixels.length; at++) {
    const grey = (values[at]! - low) * gain;
    pixels[at] = 0xff000000 | ((grey < 0 ? 0 : grey > 255 ? 255 : grey | 0) * 0x010101);
  }
}
