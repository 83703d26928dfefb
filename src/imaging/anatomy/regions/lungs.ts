import { between, median } from '../../../common/statistics.js';
import type { BoneMap } from '../../volume/bone-map.js';
import { TISSUE_HU } from '../../volume/hounsfield.js';
import { islandsOf, maskOf } from '../../volume/islands.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';

/** Aerated lung. Room air and bowel gas lie below it. */
const LUNG_HU = [-955, -450] as const;
const MIN_AREA_MM2 = 400;
/** The chest wall is at least this thick; a table's shell is not. */
const WALL_MM = [6, 10];
const RIB_MM = 5;
/** Lengths, as shares of the outline against tissue. An open stretch is the edge of the field. */
const [MIN_WALLED, MIN_RIBBED, MAX_OPEN] = [0.7, 0.1, 0.8];
const LEVEL_VOXELS = 5;

export interface Lungs {
  ml: number;
  /** The highest level that shows lung, or null. */
  topZ: number | null;
  /** The length of the body that shows lung. */
  lengthMm: number;
}

/** Lung is told from foam and from the air between arm and trunk by the ribbed wall around it. */
function isLung(island: number[], plane: Int16Array, steps: Uint8Array, { size, voxelMm }: Volume): boolean {
  if (island.length * voxelMm ** 2 < MIN_AREA_MM2) return false;
  const strides = [1, -1, size[0], -size[0]];
  const inner: number[] = [];
  let [outline, walled, ribbed, open] = [0, 0, 0, 0];
  for (const at of island) {
    const stride = strides.find((step) => (plane[at + step] ?? OUTSIDE) > LUNG_HU[1]);
    if (stride === undefined) {
      const atEdge = (at + 1) % size[0] < 3 || strides.some((step) => (plane[at + step] ?? OUTSIDE) === OUTSIDE);
      if (atEdge) open++;
      if (at % 3 === 0) inner.push(plane[at]!);
      continue;
    }
    const beyond = WALL_MM.map((mm) => plane[at + stride * Math.round(mm / voxelMm)] ?? OUTSIDE);
    outline++;
    if (beyond.every((value) => value > TISSUE_HU || value === OUTSIDE)) walled++;
    if (steps[at + 2 * stride]! * voxelMm <= RIB_MM) ribbed++;
  }
  return (
    open < MAX_OPEN * outline &&
    walled >= MIN_WALLED * outline &&
    ribbed >= MIN_RIBBED * outline &&
    between(median(inner), LUNG_HU)
  );
}

export function findLungs({ volume, matter: steps }: BoneMap): Lungs {
  const { size, voxelMm, origin } = volume;
  const layer = size[0] * size[1];
  const lungs: Lungs = { ml: 0, topZ: null, lengthMm: 0 };
  for (let k = LEVEL_VOXELS >> 1; k < size[2]; k += LEVEL_VOXELS) {
    const plane = volume.layer(k);
    for (const island of islandsOf(maskOf(plane, size[0], OUTSIDE + 1, LUNG_HU[1]), [1, size[0]])) {
      if (!isLung(island, plane, steps.subarray(k * layer), volume)) continue;
      lungs.ml += (island.length * LEVEL_VOXELS * voxelMm ** 3) / 1000;
      if (lungs.topZ !== origin[2] + k * voxelMm) lungs.lengthMm += LEVEL_VOXELS * voxelMm;
      lungs.topZ = origin[2] + k * voxelMm;
    }
  }
  return lungs;
}
