import { between, quantile } from '../common/statistics.js';
import type { Kernel } from '../scase/types.js';
import { certain, undecided, type Observation } from './observation.js';

const SOFT_TISSUE_HU = [-150, 130] as const;
/** A patch is even if its quarters agree this well, beyond what its noise explains. */
const EVEN_HU = 20;
const PATCH = 12;
const LAGS = [1, 2, 3, 4];
const [MIN_PATCHES, MIN_EDGES] = [20, 100];
/** Bone kernels pass about 10 line pairs per centimetre, and soft-tissue kernels about 6. */
const GRAIN_MM = { sharp: 0.65, smooth: 0.78, plain: 1 };
const EDGE_MM = { sharp: 1.1, smooth: 1.45 };
/** Coarse pixels hide those lengths. What is left is noise that is new in every pixel, and edges one pixel wide. */
const WHITENESS = { sharp: 0.92, smooth: 0.87 };
const EDGE_PIXELS = { sharp: 1.55, smooth: 1.85 };
/** The most that soft-tissue kernels give: with a good dose, usually, and ever. */
const NOISE_HU = { quiet: 28, usual: 35, most: 55 };

export interface Picture {
  values: Int16Array;
  columns: number;
}

const HALF = PATCH / 2;

function quarterAt({ values, columns }: Picture, corner: number): number {
  let sum = 0;
  for (let y = 0; y < HALF; y++) for (let x = 0; x < HALF; x++) sum += values[corner + y * columns + x]!;
  return sum / (HALF * HALF);
}

/** The noise between pixels that lie `lag` apart. */
function noiseOver({ values, columns }: Picture, corner: number, lag: number): number {
  const side = PATCH - LAGS.length;
  let squares = 0;
  for (let y = 0; y < side; y++) {
    for (let x = 0, at = corner + y * columns; x < side; x++, at++) {
      const across = values[at]! - values[at + lag]!;
      const down = values[at]! - values[at + lag * columns]!;
      squares += across * across + down * down;
    }
  }
  return Math.sqrt(squares / (4 * side * side));
}

/** For each lag, the noise as it shows in the difference of pixels that far apart; or null in an uneven patch. */
function noiseAt(picture: Picture, corner: number): number[] | null {
  const below = HALF * picture.columns;
  const quarters = [0, HALF, below, below + HALF].map((offset) => quarterAt(picture, corner + offset));
  if (!quarters.every((value) => between(value, SOFT_TISSUE_HU))) return null;
  const noise = LAGS.map((lag) => noiseOver(picture, corner, lag));
  return Math.max(...quarters) - Math.min(...quarters) <= EVEN_HU + noise[0]! / 3 ? noise : null;
}

function patchesOf(picture: Picture): number[][] {
  const { values, columns } = picture;
  const patches: number[][] = [];
  for (let y = 0; (y + PATCH) * columns <= values.length; y += PATCH / 2) {
    for (let x = 0; x + PATCH <= columns; x += PATCH / 2) {
      const noise = values[y * columns + x]! > -400 ? noiseAt(picture, y * columns + x) : null;
      if (noise) patches.push(noise);
    }
  }
  return patches;
}

/** The width in pixels of each rise from air into skin, along rows and columns. */
function edgesOf({ values, columns }: Picture): number[] {
  const widths: number[] = [];
  const steps = [1, -1, columns, -columns];
  for (let at = 6 * columns; at < values.length - 6 * columns; at++) {
    if (values[at]! >= -500) continue;
    for (let n = 0; n < steps.length; n++) {
      const step = steps[n]!;
      if (values[at + step]! < -500 || (at + 6) % columns < 12) continue;
      const air = values[at - 5 * step]!;
      const skin = Math.max(values[at + 2 * step]!, values[at + 3 * step]!, values[at + 4 * step]!);
      // Where the air was blanked out, the edge is the mask's and not the kernel's.
      const isSkin =
        between(air, [-1100, -900]) &&
        values[at]! > -1200 &&
        values[at] !== values[at - step] &&
        between(skin, [-200, 300]) &&
        between(values[at + 6 * step]!, [-200, 200]);
      if (isSkin) widths.push((skin - air) / (values[at + step]! - values[at]!));
    }
  }
  return widths;
}

/** The distance, in pixels, over which the noise reaches four fifths of its full size. */
function grainOf(noise: number[]): number {
  const goal = 0.8 * Math.max(...noise);
  const lag = noise.findIndex((value) => value >= goal);
  const before = noise[lag - 1] ?? 0;
  return lag + (goal - before) / (noise[lag]! - before);
}

const observed = (kernel: Kernel | null, isSure: boolean, evidence: string): Observation<Kernel> =>
  kernel && isSure ? certain(kernel, evidence) : undecided<Kernel>(kernel, ['sharp', 'smooth'], evidence);

/** Sharp or smooth, from the grain of the noise in soft tissue and the width of the skin's edge. */
export function judgeSharpness(pictures: Picture[], pixelMm: number): Observation<Kernel> {
  const patches = pictures.flatMap(patchesOf);
  // The quieter patches are those with least anatomy in them.
  const noise = LAGS.map((_, n) =>
    quantile(
      patches.map((patch) => patch[n]!),
      0.3,
    ),
  );
  const noiseHu = Math.max(...noise);
  if (patches.length < MIN_PATCHES || noiseHu < 1)
    return observed(null, false, 'There is too little noise in even tissue to judge the kernel by.');
  const [grainMm, whiteness] = [grainOf(noise) * pixelMm, noise[0]! / noiseHu];
  const edges = pictures.flatMap(edgesOf);
  // The narrower edges are those that are crossed squarely.
  const edge = edges.length < MIN_EDGES ? NaN : quantile(edges, 0.15);

  const fine = grainMm <= GRAIN_MM.sharp || (whiteness >= WHITENESS.sharp && noiseHu > NOISE_HU.usual);
  const coarse = grainMm >= GRAIN_MM.smooth && whiteness <= WHITENESS.smooth && noiseHu <= NOISE_HU.usual;
  const crisp = edge * pixelMm <= EDGE_MM.sharp || edge <= EDGE_PIXELS.sharp;
  const blurred = edge * pixelMm >= EDGE_MM.smooth && edge >= EDGE_PIXELS.smooth;
  const skin = Number.isNaN(edge) ? '' : `, and the skin's edge is ${(edge * pixelMm).toFixed(1)} mm wide`;
  const evidence = `Soft tissue has ${Math.round(noiseHu)} HU of noise with a grain of ${grainMm.toFixed(2)} mm${skin}.`;
  // The machined edge of a phantom or a table is crisper than skin, but no bone kernel is this quiet and coarse.
  if (coarse) return observed('smooth', !crisp || (grainMm >= GRAIN_MM.plain && noiseHu <= NOISE_HU.quiet), evidence);
  if (blurred && noiseHu <= NOISE_HU.quiet) return observed('smooth', true, evidence);
  // Pixels wider than any kernel's blur make every scan look crisp and white.
  if (fine && crisp && pixelMm <= 1) return observed('sharp', true, evidence);
  return observed(noiseHu > (fine || crisp ? NOISE_HU.usual : NOISE_HU.most) ? 'sharp' : 'smooth', false, evidence);
}
