// A skull that the field cuts is no ring, but still a long arc of bone between brain and air.
import { between, mean } from '../../../common/statistics.js';
import type { Vector } from '../../../dicom/geometry.js';
import { BONE_HU, DARKEST_LUNG_HU, TISSUE_HU } from '../../volume/hounsfield.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';

const [LEVEL_MM, GRID_MM] = [10, 12];
const RAYS = 32;
/** With noise. Fat lies below it. */
const BRAIN_HU = [-25, BONE_HU] as const;
/** A dry skull or a phantom is hollow. */
const HOLLOW_HU = [OUTSIDE + 1, BONE_HU] as const;
/** `denseMm` tells it from the shell of a head rest. */
const SKULL = { hu: 300, mm: [14, 130] as const, denseMm: 3, airWithinMm: 26 };
/** The marrow of a knee is ringed more tightly, and a rib shows for a shorter stretch. */
const ARC = { rays: 15, gaps: 2, meanMm: 38 };

/** How far a ray runs through brain to dense bone just under the skin; or null. */
function skullAlong(
  volume: Volume,
  [x, y, z]: Vector,
  angle: number,
  inside: readonly [number, number],
): number | null {
  const [u, v, step] = [Math.cos(angle), Math.sin(angle), volume.voxelMm / 2];
  const valueAt = (mm: number): number => volume.nearest(x + u * mm, y + v * mm, z);
  let mm = 0;
  while (mm <= SKULL.mm[1] && between(valueAt(mm), inside)) mm += step;
  if (!between(mm, SKULL.mm) || valueAt(mm) < BONE_HU) return null;
  let denseMm = 0;
  for (let more = 0; more <= SKULL.airWithinMm; more += step) {
    const value = valueAt(mm + more);
    if (value < TISSUE_HU) return denseMm >= SKULL.denseMm && value !== OUTSIDE ? mm : null;
    if (value >= SKULL.hu) denseMm += step;
  }
  return null;
}

function isUnderArc(volume: Volume, point: Vector): boolean {
  const own = volume.nearest(...point);
  const inside = own < DARKEST_LUNG_HU ? HOLLOW_HU : BRAIN_HU;
  const reachOf = (ray: number): number | null => skullAlong(volume, point, (2 * Math.PI * ray) / RAYS, inside);
  // A few rays rule out most places.
  if (!between(own, inside) || [0, 1, 2, 3].every((quarter) => reachOf((quarter * RAYS) / 4) === null)) return false;
  const reaches = Array.from({ length: RAYS }, (_, ray) => reachOf(ray));
  const twice = [...reaches, ...reaches];
  return reaches.some((_, first) => {
    const arc = twice.slice(first, first + ARC.rays).filter((mm) => mm !== null);
    return arc.length >= ARC.rays - ARC.gaps && mean(arc) >= ARC.meanMm;
  });
}

export function showsCutSkull(volume: Volume): boolean {
  const placesAlong = (axis: 0 | 1 | 2, mm: number): number[] =>
    Array.from(
      { length: Math.ceil((volume.size[axis] * volume.voxelMm) / mm) },
      (_, n) => volume.origin[axis] + n * mm + 2,
    );
  const [xs, ys] = [placesAlong(0, GRID_MM), placesAlong(1, GRID_MM)];
  return placesAlong(2, LEVEL_MM).some((z) => ys.some((y) => xs.some((x) => isUnderArc(volume, [x, y, z]))));
}
