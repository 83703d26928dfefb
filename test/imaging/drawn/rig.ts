import fc from 'fast-check';
import { body, type BodyOptions } from '../../../src/demo/body/body.js';
import { noiseSource, reconstruct, type Kernel } from '../../../src/demo/reconstruct.js';
import { sampleSlice } from '../../../src/demo/sample.js';
import { shoulderField } from '../../../src/demo/scanner.js';
import type { Drawn } from '../../../src/imaging/drawn/drawn.js';
import type { Stamp } from '../../support/drawn.js';

export const COLUMNS = shoulderField('left').grid.columns;

/** Slices of the generated left shoulder, from the top down. Without a kernel they are free of noise. */
export function generated(count: number, kernel: Kernel | null, options: BodyOptions = {}) {
  const [{ grid, top, step }, parts, noise] = [shoulderField('left'), body(options), noiseSource(7)];
  return Array.from({ length: count }, (_, index) => {
    const values = sampleSlice(parts, grid, top - index * step);
    return kernel ? reconstruct(values, kernel, noise) : Int16Array.from(values);
  });
}

/** Made-up names of so many syllables, each of two letters. */
export const names = (minLength: number, maxLength: number) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.constantFrom(...'bcdfghjklmnprstvz'), fc.constantFrom(...'aeiou')), {
        minLength,
        maxLength,
      }),
      fc.boolean(),
    )
    .map(([syllables, inCapitals]) => {
      const name = syllables.flat().join('');
      return inCapitals ? name.toUpperCase() : name[0].toUpperCase() + name.slice(1);
    });

/** A share of the room that a stamp leaves, across and down. */
export const spots = fc.tuple(fc.nat(100), fc.nat(100));

export const cornerAt = ([across, down]: number[], { width, height }: Stamp, columns: number, rows = columns) => ({
  x: Math.floor((across / 100) * Math.max(0, columns - width)),
  y: Math.floor((down / 100) * Math.max(0, rows - height)),
});

/** Whether a ring reaches the stamp, in a scan of `scanOfSlices`. */
export const rings = (drawn: Drawn | null, { width, height }: Stamp, { x, y }: { x: number; y: number }) =>
  !!drawn?.places.some(({ centre: [u, v], radiusMm }) => {
    const [dx, dy] = [Math.max(x - u, 0, u - x - width), Math.max(y - v, 0, v - y - height)];
    return Math.hypot(dx, dy) < radiusMm;
  });
