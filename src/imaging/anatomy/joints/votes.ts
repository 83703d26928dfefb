import type { Vector } from '../../../dicom/geometry.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';

/** Values are cut to this window, so that neither skin and fat nor dense bone outvote a thin cortex. */
const [SOFT_HU, DENSE_HU] = [30, 400];
/** Where soft tissue rises into bone. */
const [RISING_FROM_HU, RISING_TO_HU] = [85, 500];
const MIN_RISE_HU = 55;
/** Adult humeral and femoral heads. */
const RADII_MM = [18, 21, 24, 27];
const CELL_VOXELS = 2;
const APART_MM = 14;

const windowed = (value: number): number => (value < SOFT_HU ? SOFT_HU : value > DENSE_HU ? DENSE_HU : value);

/** Each voxel on the outer side of a cortex votes for the places that lie a head's radius further in. */
function vote({ values, size, voxelMm }: Volume, cells: Vector): Uint16Array {
  const votes = new Uint16Array(cells[0] * cells[1] * cells[2]);
  const [row, layer] = [size[0], size[0] * size[1]];
  const rise = (at: number, step: number, a: number, b: number): number =>
    windowed(values[at + step]!) -
    windowed(values[at - step]!) +
    (windowed(values[at + step + a]!) -
      windowed(values[at - step + a]!) +
      windowed(values[at + step - a]!) -
      windowed(values[at - step - a]!) +
      windowed(values[at + step + b]!) -
      windowed(values[at - step + b]!) +
      windowed(values[at + step - b]!) -
      windowed(values[at - step - b]!)) /
      2;
  for (let k = 1; k < size[2] - 1; k++) {
    for (let j = 1; j < size[1] - 1; j++) {
      for (let i = 1, at = 1 + j * row + k * layer; i < size[0] - 1; i++, at++) {
        const value = values[at]!;
        if (value < RISING_FROM_HU || value > RISING_TO_HU) continue;
        const gx = rise(at, 1, row, layer);
        const gy = rise(at, row, 1, layer);
        const gz = rise(at, layer, 1, row);
        const norm = Math.sqrt(gx * gx + gy * gy + gz * gz);
        if (norm < 3 * MIN_RISE_HU) continue;
        for (const radius of RADII_MM) {
          const reach = radius / (voxelMm * norm);
          const x = (i + 0.5 + gx * reach) / CELL_VOXELS;
          const y = (j + 0.5 + gy * reach) / CELL_VOXELS;
          const z = (k + 0.5 + gz * reach) / CELL_VOXELS;
          if (x < 0 || y < 0 || z < 0 || x >= cells[0] || y >= cells[1] || z >= cells[2]) continue;
          votes[(x | 0) + cells[0] * ((y | 0) + cells[1] * (z | 0))]!++;
        }
      }
    }
  }
  return votes;
}

/** The places towards which most bone surface curves, best first. */
export function likelyCentres(volume: Volume, count: number): Vector[] {
  const { size, origin, voxelMm } = volume;
  const cells = size.map((n) => Math.ceil(n / CELL_VOXELS)) as Vector;
  const votes = vote(volume, cells);
  const [row, layer] = [cells[0], cells[0] * cells[1]];
  const peaks: { sum: number; point: Vector }[] = [];
  for (let at = 0; at < votes.length; at++) {
    if (votes[at]! < 12) continue;
    let sum = 0;
    for (let n = 0; n < 27; n++)
      sum += votes[at + ((n % 3) - 1) + ((((n / 3) | 0) % 3) - 1) * row + (((n / 9) | 0) - 1) * layer] ?? 0;
    const cell = [at % row, ((at / row) | 0) % cells[1], (at / layer) | 0];
    const point = cell.map((n, axis) => origin[axis]! + ((n + 0.5) * CELL_VOXELS - 0.5) * voxelMm) as Vector;
    const value = volume.nearest(...point);
    if (value !== OUTSIDE && value > -200) peaks.push({ sum, point });
  }
  const centres: Vector[] = [];
  for (const { point } of peaks.sort((a, b) => b.sum - a.sum)) {
    if (centres.length === count) break;
    if (centres.every(([x, y, z]) => Math.hypot(x - point[0], y - point[1], z - point[2]) > APART_MM))
      centres.push(point);
  }
  return centres;
}
