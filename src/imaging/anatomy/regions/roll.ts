// The models are fitted to a body that lies as its header says. One that lies on its side can fit as its mirror image.
import { mean } from '../../../common/statistics.js';
import { TISSUE_HU } from '../../volume/hounsfield.js';
import { islandsOf, maskOf } from '../../volume/islands.js';
import type { Volume } from '../../volume/volume.js';

/** A field that holds less of the trunk says nothing of how it lies. */
const TRUNK = { lengthMm: 300, elongation: 1.3 };

/** Whether, at this height, the trunk is broader from front to back than from side to side. */
export function liesOnItsSide(volume: Volume, z: number): boolean {
  const {
    size: [width, , levels],
    origin,
    voxelMm,
  } = volume;
  const level = Math.min(levels - 1, Math.max(0, Math.round((z - origin[2]) / voxelMm)));
  const parts = islandsOf(maskOf(volume.layer(level), width, TISSUE_HU, Infinity), [1, width]);
  const trunk = parts.reduce((largest, part) => (part.length > largest.length ? part : largest), []);
  if (trunk.length === 0) return false;
  const [xs, ys] = [trunk.map((at) => at % width), trunk.map((at) => Math.floor(at / width))];
  const [x0, y0] = [mean(xs), mean(ys)];
  const moment = (of: (x: number, y: number) => number): number => mean(xs.map((x, n) => of(x - x0, ys[n]! - y0)));
  const [xx, yy, xy] = [moment((x) => x * x), moment((_, y) => y * y), moment((x, y) => x * y)];
  const spread = Math.hypot((xx - yy) / 2, xy);
  // An ellipse is four standard deviations long.
  const [long, short] = [1, -1].map((sign) => 4 * voxelMm * Math.sqrt((xx + yy) / 2 + sign * spread)) as [
    number,
    number,
  ];
  return yy > xx && long >= TRUNK.lengthMm && long >= TRUNK.elongation * short;
}
