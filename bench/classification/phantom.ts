import type { Vector } from '../../src/dicom/geometry.js';
import type { Random } from './random.js';
import type { Body } from './rescan.js';

/** Stands in for the noise of a soft-tissue kernel, which is coarser than the pixels. */
const grain = (a: number, b: number, c: number): number =>
  Math.sin(1.1 * a + 2 * Math.sin(0.6 * b)) * Math.cos(0.9 * b + 3 * Math.sin(0.4 * c));

/** A curved slab with rods in it, as in slices/phantom-rods.i16, under a back at `place`, for so many millimetres. */
export function withPhantom(body: Body, [centreX, backY, centreZ]: Vector, lengthMm: number, random: Random): Body {
  const values = random.pick([
    [235, 114, 58, 177],
    [235, 114, 58, 177],
    lengthMm > 40 ? [0, 75, 150] : [75, 150, 225],
    [100, 400, 800],
    ...(lengthMm > 40 ? [[110, 230]] : []),
  ]);
  const [radius, pitch, base] = [random.within(5.5, 9), random.within(24, 32), random.within(-45, 5)];
  const halfWidth = (values.length * pitch) / 2 + 25;
  return (x, y, z) => {
    const value = body(x, y, z);
    const [across, depth] = [x - centreX, y - backY - 20 + (x - centreX) ** 2 / 1500];
    if (depth < -20 || Number.isNaN(value)) return value;
    if (Math.abs(z - centreZ) > lengthMm / 2 || Math.abs(across) > halfWidth || depth > 18 || depth < -17)
      return depth > 24 && depth < 27 ? 300 : -990;
    const index = Math.max(0, Math.min(values.length - 1, Math.floor(across / pitch + values.length / 2)));
    const off = Math.hypot(across - (index + 0.5 - values.length / 2) * pitch, depth) - radius;
    return (
      base +
      (values[index] - base) * Math.min(1, Math.max(0, 0.5 - off / 1.5)) +
      8 * (grain(x, y, z) + grain(y, z, x) + grain(z, x, y))
    );
  };
}

/** The place under the back behind a point. */
export function backOf(sample: Body, [x, y, z]: Vector): Vector {
  const depths = [-40, 0, 40].flatMap((dx) =>
    [-80, -40, 0].map((dz) => {
      let depth = y + 30;
      while (sample(x + dx, depth, z + dz) > -500 || sample(x + dx, depth + 25, z + dz) > -200) depth++;
      return depth;
    }),
  );
  return [x, Math.min(y + 125, Math.max(...depths)), z];
}
