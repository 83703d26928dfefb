import type { Vector } from '../../dicom/geometry.js';
import { TISSUE_HU } from '../../pipeline/classify/pixels/bone-map.js';
import { islandsOf } from '../../pipeline/classify/pixels/islands.js';
import { findRods } from '../../pipeline/classify/pixels/rods/rods.js';
import { OUTSIDE, type Volume } from '../../pipeline/classify/pixels/volume.js';
import type { Rod } from '../../scase/types.js';

/** Smaller than a carpal bone. */
const SPECK_MM3 = 300;
/** A table, a rest or a cable lies open to the air. A rib does so only towards the lung, which is mostly denser than air and foam. */
const BARE = { airHu: -890, coverMm: 2, reachMm: 24, share: 0.7 };
const WAYS: [number, number][] = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];
const ROD_MARGIN_MM = 4;
const SAMPLES = 500;

/** 1 for each voxel of bone, on the volume's grid with an empty border of one voxel. */
export interface Mask {
  cells: Uint8Array;
  size: Vector;
}

function maskAbove({ size, values }: Volume, thresholdHu: number): Mask {
  const padded = size.map((count) => count + 2) as Vector;
  const cells = new Uint8Array(padded[0] * padded[1] * padded[2]);
  for (let k = 0, from = 0; k < size[2]; k++) {
    for (let j = 0; j < size[1]; j++) {
      const first = 1 + padded[0] * (j + 1 + padded[1] * (k + 1));
      for (let i = 0; i < size[0]; i++) if (values[from++]! >= thresholdHu) cells[first + i] = 1;
    }
  }
  return { cells, size: padded };
}

function samplesOf(island: number[], { size }: Mask, { origin, voxelMm }: Volume): Vector[] {
  const every = Math.ceil(island.length / SAMPLES);
  return island
    .filter((_, n) => n % every === 0)
    .map((at) => [at % size[0], Math.floor(at / size[0]) % size[1], Math.floor(at / size[0] / size[1])])
    .map((cell) => cell.map((n, axis) => origin[axis]! + (n - 1) * voxelMm) as Vector);
}

/** How much soft tissue lies between a point and the air, in one direction. Dense matter on the way is not counted. */
function coverMm(volume: Volume, [x, y, z]: Vector, [u, v]: [number, number], thresholdHu: number): number {
  let cover = 0;
  for (let mm = volume.voxelMm; mm <= BARE.reachMm; mm += volume.voxelMm) {
    const value = volume.nearest(x + u * mm, y + v * mm, z);
    if (value === OUTSIDE) break;
    if (value < BARE.airHu) return cover;
    if (value >= TISSUE_HU && value < thresholdHu) cover += volume.voxelMm;
  }
  return Infinity;
}

function isBare(points: Vector[], volume: Volume, thresholdHu: number): boolean {
  const bare = points.filter((point) => WAYS.some((way) => coverMm(volume, point, way, thresholdHu) <= BARE.coverMm));
  return bare.length > BARE.share * points.length;
}

/** A rod that lies askew leaves the line through its centre, but is the only thing to pass through the centre itself. */
function isRod(points: Vector[], { centre, diameterMm }: Rod): boolean {
  const within = (mm: number): Vector[] => points.filter(([x, y]) => Math.hypot(x - centre[0], y - centre[1]) <= mm);
  return (
    within(diameterMm / 2).some(([, , z]) => Math.abs(z - centre[2]) <= diameterMm) ||
    within(diameterMm / 2 + ROD_MARGIN_MM).length > points.length / 2
  );
}

/** What reaches the threshold, less specks, calibration rods and the table. */
export function boneMask(volume: Volume, thresholdHu: number): Mask {
  const mask = maskAbove(volume, thresholdHu);
  const [row, layer] = [mask.size[0], mask.size[0] * mask.size[1]];
  // Voxels that share an edge are joined, as they are by the surface.
  const strides = [1, row, layer, row - 1, row + 1, layer - 1, layer + 1, layer - row, layer + row];
  const { rods } = findRods(volume);
  const pieces = islandsOf(mask.cells, strides)
    .filter((island) => island.length * volume.voxelMm ** 3 >= SPECK_MM3)
    .map((island) => ({ island, points: samplesOf(island, mask, volume) }))
    .filter(({ points }) => !rods.some((rod) => isRod(points, rod)));
  const covered = pieces.filter(({ points }) => !isBare(points, volume, thresholdHu));
  // A dry specimen is bare all over.
  for (const { island } of covered.length > 0 ? covered : pieces) for (const at of island) mask.cells[at] = 1;
  return mask;
}
