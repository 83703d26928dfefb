import type { Vector } from '../../dicom/geometry.js';
import type { Rod } from '../../scase/types.js';
import { findRods } from '../anatomy/rods/rods.js';
import { islandsOf } from '../volume/islands.js';
import { OUTSIDE, Volume } from '../volume/volume.js';
import { withoutSupports } from './supports.js';

/** Smaller than a carpal bone. */
export const SPECK_MM3 = 300;
/** Rods are known by their evenness, which the noise of finer voxels hides. */
const ROD_VOXEL_MM = 2;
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

/** Averages cubes of voxels, to about the size at which rods are sought. */
function coarsened(volume: Volume): Volume {
  const { size, origin, voxelMm, values } = volume;
  const side = Math.min(Math.round(ROD_VOXEL_MM / voxelMm), ...size);
  if (side <= 1) return volume;
  const coarse = new Volume(
    size.map((count) => Math.floor(count / side)) as Vector,
    origin.map((mm) => mm + ((side - 1) * voxelMm) / 2) as Vector,
    side * voxelMm,
  );
  const offsets = Array.from(
    { length: side ** 3 },
    (_, n) => (n % side) + size[0] * ((Math.floor(n / side) % side) + size[1] * Math.floor(n / side ** 2)),
  );
  for (let k = 0, to = 0; k < coarse.size[2]; k++) {
    for (let j = 0; j < coarse.size[1]; j++) {
      for (let i = 0, first = side * size[0] * (j + size[1] * k); i < coarse.size[0]; i++, first += side, to++) {
        let sum = 0;
        for (const offset of offsets) sum += values[first + offset] === OUTSIDE ? NaN : values[first + offset]!;
        if (!Number.isNaN(sum)) coarse.values[to] = sum / offsets.length;
      }
    }
  }
  return coarse;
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
  const { rods } = findRods(coarsened(volume));
  const pieces = islandsOf(mask.cells, strides)
    .filter((island) => island.length * volume.voxelMm ** 3 >= SPECK_MM3)
    .map((island) => ({ island, mm3: island.length * volume.voxelMm ** 3, points: samplesOf(island, mask, volume) }))
    .filter(({ points }) => !rods.some((rod) => isRod(points, rod)));
  for (const { island } of withoutSupports(pieces, volume, thresholdHu)) for (const at of island) mask.cells[at] = 1;
  return mask;
}
