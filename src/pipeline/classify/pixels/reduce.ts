import { add, dot, normalOf, scale, subtract, type Plane, type Vector } from '../../../dicom/geometry.js';
import type { Scan } from './scan.js';
import { OUTSIDE, Volume } from './volume.js';

/** Fine enough to part the humeral head from the glenoid. */
const VOXEL_MM = 2;
/** A scan from head to knee gets coarser voxels instead of more memory. */
const MAX_VOXELS = 24e6;
/** Slices closer together than this share of a voxel are passed over. */
const MIN_STEP_SHARE = 0.7;
/** Below air by more than noise explains: the value that makers put outside the reconstruction circle. */
const PADDING_HU = -1400;
const AIR_HU = -1000;

/** A slice with its pixels averaged in square blocks. */
interface Slab {
  plane: Plane;
  /** Its place along the normal. */
  depth: number;
  values: Int16Array;
}

interface Blocks {
  side: number;
  rows: number;
  columns: number;
}

function cornersOf({ rows, columns }: Scan, plane: Plane): Vector[] {
  const across = scale(plane.rowDirection, (columns - 1) * plane.spacing[1]);
  const down = scale(plane.columnDirection, (rows - 1) * plane.spacing[0]);
  return [plane.position, add(plane.position, across)].flatMap((corner) => [corner, add(corner, down)]);
}

function boundsOf(points: Vector[]): [Vector, Vector] {
  const extreme = (pick: (...values: number[]) => number): Vector =>
    [0, 1, 2].map((axis) => pick(...points.map((point) => point[axis]!))) as Vector;
  return [extreme(Math.min), extreme(Math.max)];
}

function emptyVolume(scan: Scan): Volume {
  const [low, high] = boundsOf([scan.planes[0]!, scan.planes.at(-1)!].flatMap((plane) => cornersOf(scan, plane)));
  const extent = subtract(high, low);
  const sizeAt = (mm: number): Vector => extent.map((length) => Math.floor(length / mm) + 1) as Vector;
  let voxelMm = VOXEL_MM;
  while (sizeAt(voxelMm).reduce((a, b) => a * b) > MAX_VOXELS) voxelMm *= 1.05;
  return new Volume(sizeAt(voxelMm), low, voxelMm);
}

/** Some makers fill the corners around the circle with air's value, which only its evenness gives away. */
function hasBlankCorners(pixels: Int16Array, { rows, columns }: Scan): boolean {
  const inset = Math.floor(rows / 8);
  const places = [0, inset].flatMap((n) =>
    [n, rows - 1 - n].flatMap((row) => [n, columns - 1 - n].map((column) => row * columns + column)),
  );
  return rows === columns && pixels[0]! <= AIR_HU && places.every((at) => pixels[at] === pixels[0]);
}

function averaged(pixels: Int16Array, scan: Scan, { side, rows, columns }: Blocks): Int16Array {
  const values = new Int16Array(rows * columns);
  const blank = hasBlankCorners(pixels, scan) ? pixels[0]! : OUTSIDE;
  const radius = columns / 2 - 1;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      let sum = 0;
      let least = 0;
      for (let line = 0, at = row * side * scan.columns + column * side; line < side; line++, at += scan.columns) {
        for (let n = 0; n < side; n++) {
          const value = pixels[at + n]!;
          sum += value;
          if (value < least) least = value;
        }
      }
      const inCorner = (row + 0.5 - rows / 2) ** 2 + (column + 0.5 - columns / 2) ** 2 > radius ** 2;
      // Dark streaks beside metal go below air too, but never as evenly as padding does.
      const padded = (least === blank && inCorner) || (least < PADDING_HU && (inCorner || sum === least * side * side));
      values[row * columns + column] = padded ? OUTSIDE : Math.max(sum / (side * side), AIR_HU - 24);
    }
  }
  return values;
}

function valueAt({ values }: Slab, { rows, columns }: Blocks, u: number, v: number): number {
  if (u < -1 || v < -1 || u > columns || v > rows) return OUTSIDE;
  const x = u < 0 ? 0 : u > columns - 1.001 ? columns - 1.001 : u;
  const y = v < 0 ? 0 : v > rows - 1.001 ? rows - 1.001 : v;
  const at = (x | 0) + (y | 0) * columns;
  const [a, b, c, d] = [values[at]!, values[at + 1]!, values[at + columns]!, values[at + columns + 1]!];
  if (a === OUTSIDE || b === OUTSIDE || c === OUTSIDE || d === OUTSIDE) return OUTSIDE;
  const top = a + (b - a) * (x - (x | 0));
  return top + (c + (d - c) * (x - (x | 0)) - top) * (y - (y | 0));
}

/** Sets the voxels that lie between two slabs. */
function fillBetween(volume: Volume, scan: Scan, blocks: Blocks, normal: Vector, [first, second]: [Slab, Slab]): void {
  const { size, origin, voxelMm, values } = volume;
  const { rowDirection, columnDirection, spacing } = first.plane;
  const across = scale(rowDirection, 1 / (spacing[1] * blocks.side));
  const down = scale(columnDirection, 1 / (spacing[0] * blocks.side));
  const along = scale(normal, 1 / (second.depth - first.depth));
  const shift = subtract(second.plane.position, first.plane.position);
  const [shiftU, shiftV] = [dot(shift, across), dot(shift, down)];
  const inset = (blocks.side - 1) / (2 * blocks.side);
  const [low, high] = boundsOf([first, second].flatMap(({ plane }) => cornersOf(scan, plane)));
  const [from, to] = [Math.ceil((low[2] - origin[2]) / voxelMm - 1e-6), (high[2] - origin[2]) / voxelMm + 1e-6];
  const [du, dv, dw] = [across[0] * voxelMm, down[0] * voxelMm, along[0] * voxelMm];

  for (let k = Math.max(from, 0); k <= to && k < size[2]; k++) {
    for (let j = 0; j < size[1]; j++) {
      const start = subtract([origin[0], origin[1] + j * voxelMm, origin[2] + k * voxelMm], first.plane.position);
      let [u, v, w] = [dot(start, across) - inset, dot(start, down) - inset, dot(start, along)];
      const last = w + dw * size[0];
      if (Math.max(w, last) < -1e-6 || Math.min(w, last) > 1 + 1e-6) continue;
      for (let i = 0, at = size[0] * (j + size[1] * k); i < size[0]; i++, at++, u += du, v += dv, w += dw) {
        if (w < -1e-6 || w > 1 + 1e-6) continue;
        const a = valueAt(first, blocks, u, v);
        const b = valueAt(second, blocks, u - shiftU, v - shiftV);
        if (a !== OUTSIDE && b !== OUTSIDE) values[at] = a + (b - a) * w;
      }
    }
  }
}

/** Builds the reduced volume slice by slice, with two slices in memory at a time. */
export async function reduce(scan: Scan): Promise<Volume> {
  const volume = emptyVolume(scan);
  const { spacing } = scan.planes[0]!;
  const side = Math.max(
    1,
    Math.min(Math.round(volume.voxelMm / Math.max(...spacing)), scan.rows >> 1, scan.columns >> 1),
  );
  const blocks = { side, rows: Math.floor(scan.rows / side), columns: Math.floor(scan.columns / side) };
  const normal = normalOf(scan.planes[0]!);
  let previous: Slab | undefined;
  for (const [index, plane] of scan.planes.entries()) {
    const depth = dot(plane.position, normal);
    const wanted = index === scan.planes.length - 1 ? 0.01 : MIN_STEP_SHARE * volume.voxelMm;
    if (previous && Math.abs(depth - previous.depth) < wanted) continue;
    const slab = { plane, depth, values: averaged(await scan.read(index), scan, blocks) };
    if (previous) fillBetween(volume, scan, blocks, normal, [previous, slab]);
    previous = slab;
  }
  return volume;
}
