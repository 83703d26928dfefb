import { add, dot, normalOf, scale, subtract, type Plane, type Vector } from '../../dicom/geometry.js';
import { AIR_HU } from './hounsfield.js';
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

/** A slice with its pixels averaged in square blocks. */
interface Slab {
  plane: Plane;
  /** Its place along the normal. */
  depth: number;
  values: Int16Array;
  /** An axial slab looks the same from every level, so it is laid on the volume's grid only once. */
  laid?: Int16Array;
}

interface Blocks {
  side: number;
  rows: number;
  columns: number;
}

interface Line {
  u: number;
  v: number;
  du: number;
  dv: number;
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

function emptyVolume(scan: Scan, finestMm: number, maxVoxels: number): Volume {
  const [low, high] = boundsOf([scan.planes[0]!, scan.planes.at(-1)!].flatMap((plane) => cornersOf(scan, plane)));
  const extent = subtract(high, low);
  const sizeAt = (mm: number): Vector => extent.map((length) => Math.floor(length / mm) + 1) as Vector;
  let voxelMm = finestMm;
  while (sizeAt(voxelMm).reduce((a, b) => a * b) > maxVoxels) voxelMm *= 1.05;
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
  const sums = new Int32Array(columns * side);
  const area = side * side;
  let least = 0;
  for (let row = 0; row < rows; row++) {
    const first = row * side * scan.columns;
    least = Math.min(least, sumLines(pixels, first, side, scan.columns, sums));
    const chord = Math.sqrt(Math.max(0, (columns / 2 - 1) ** 2 - (row + 0.5 - rows / 2) ** 2));
    for (let column = 0, at = 0; column < columns; column++) {
      let sum = 0;
      for (let n = 0; n < side; n++) sum += sums[at++]!;
      // Dark streaks beside metal go below air too, but never as evenly as padding does.
      const corner = pixels[first + column * side]!;
      let padded = corner < PADDING_HU && sum === corner * area;
      if (!padded && Math.abs(column + 0.5 - columns / 2) > chord) {
        const darkest = leastIn(pixels, first + column * side, side, scan.columns);
        padded = darkest === blank || darkest < PADDING_HU;
      }
      values[row * columns + column] = padded ? OUTSIDE : Math.max((sum / area) | 0, AIR_HU - 24);
    }
  }
  if (least === OUTSIDE) blankPadded(values, pixels, scan, { side, rows, columns });
  return values;
}

/** Adds up some lines of an image, column by column. Gives their lowest value. */
function sumLines(pixels: Int16Array, first: number, lines: number, stride: number, sums: Int32Array): number {
  let least = 0;
  for (let n = 0; n < sums.length; n++) {
    let sum = 0;
    for (let line = 0, at = first + n; line < lines; line++, at += stride) {
      const value = pixels[at]!;
      sum += value;
      if (value < least) least = value;
    }
    sums[n] = sum;
  }
  return least;
}

/** A block that holds any declared padding has no true mean. */
function blankPadded(values: Int16Array, pixels: Int16Array, scan: Scan, { side, rows, columns }: Blocks): void {
  for (let y = 0; y < rows * side; y++) {
    const [from, to] = [y * scan.columns, ((y / side) | 0) * columns];
    for (let x = 0; x < columns * side; x++) if (pixels[from + x] === OUTSIDE) values[to + ((x / side) | 0)] = OUTSIDE;
  }
}

function leastIn(pixels: Int16Array, corner: number, side: number, stride: number): number {
  const low = corner + (side - 1) * stride;
  return Math.min(pixels[corner]!, pixels[corner + side - 1]!, pixels[low]!, pixels[low + side - 1]!);
}

/** Samples a slab along a line, from (u, v) in steps of (du, dv). */
function sampleLine({ values }: Slab, { rows, columns }: Blocks, line: Line, into: Int16Array): void {
  const { du, dv } = line;
  for (let i = 0, u = line.u, v = line.v; i < into.length; i++, u += du, v += dv) {
    into[i] = OUTSIDE;
    if (u < -1 || v < -1 || u > columns || v > rows) continue;
    const x = u < 0 ? 0 : u > columns - 1.001 ? columns - 1.001 : u;
    const y = v < 0 ? 0 : v > rows - 1.001 ? rows - 1.001 : v;
    const at = (x | 0) + (y | 0) * columns;
    const a = values[at]!;
    const b = values[at + 1]!;
    const c = values[at + columns]!;
    const d = values[at + columns + 1]!;
    if (a === OUTSIDE || b === OUTSIDE || c === OUTSIDE || d === OUTSIDE) continue;
    const top = a + (b - a) * (x - (x | 0));
    into[i] = top + (c + (d - c) * (x - (x | 0)) - top) * (y - (y | 0));
  }
}

function blend(below: Int16Array, above: Int16Array, share: number, slope: number, into: Int16Array): void {
  for (let i = 0, w = share; i < below.length; i++, w += slope) {
    const a = below[i]!;
    const b = above[i]!;
    if (a !== OUTSIDE && b !== OUTSIDE && w >= -1e-6 && w <= 1 + 1e-6) into[i] = a + (b - a) * w;
  }
}

/** Where a row of voxels that begins at `start` runs in a slab. */
function lineIn({ plane }: Slab, { side }: Blocks, start: Vector, voxelMm: number): Line {
  const across = scale(plane.rowDirection, 1 / (plane.spacing[1] * side));
  const down = scale(plane.columnDirection, 1 / (plane.spacing[0] * side));
  const [offset, inset] = [subtract(start, plane.position), (side - 1) / (2 * side)];
  return {
    u: dot(offset, across) - inset,
    v: dot(offset, down) - inset,
    du: across[0] * voxelMm,
    dv: down[0] * voxelMm,
  };
}

function laidOut(slab: Slab, blocks: Blocks, { size, origin, voxelMm }: Volume, z: number): Int16Array {
  const laid = new Int16Array(size[0] * size[1]);
  for (let j = 0; j < size[1]; j++) {
    const line = lineIn(slab, blocks, [origin[0], origin[1] + j * voxelMm, z], voxelMm);
    sampleLine(slab, blocks, line, laid.subarray(j * size[0], (j + 1) * size[0]));
  }
  return laid;
}

/** Sets the voxels that lie between two slabs. */
function fillBetween(volume: Volume, scan: Scan, blocks: Blocks, normal: Vector, slabs: [Slab, Slab]): void {
  const { size, origin, voxelMm, values } = volume;
  const along = scale(normal, 1 / (slabs[1].depth - slabs[0].depth));
  const shareAt = (point: Vector): number => dot(subtract(point, slabs[0].plane.position), along);
  const [low, high] = boundsOf(slabs.flatMap(({ plane }) => cornersOf(scan, plane)));
  const [from, to] = [Math.ceil((low[2] - origin[2]) / voxelMm - 1e-6), (high[2] - origin[2]) / voxelMm + 1e-6];
  const isAxial = Math.hypot(normal[0], normal[1]) < 1e-9;
  const rows = [new Int16Array(size[0]), new Int16Array(size[0])] as const;

  for (let k = Math.max(from, 0); k <= to && k < size[2]; k++) {
    const z = origin[2] + k * voxelMm;
    if (isAxial) {
      const [below, above] = slabs.map((slab) => (slab.laid ??= laidOut(slab, blocks, volume, z)));
      blend(below!, above!, shareAt([origin[0], origin[1], z]), 0, volume.layer(k));
      continue;
    }
    for (let j = 0; j < size[1]; j++) {
      const start: Vector = [origin[0], origin[1] + j * voxelMm, z];
      const [first, last] = [shareAt(start), shareAt(add(start, [size[0] * voxelMm, 0, 0]))];
      if (Math.max(first, last) < -1e-6 || Math.min(first, last) > 1 + 1e-6) continue;
      slabs.forEach((slab, n) => sampleLine(slab, blocks, lineIn(slab, blocks, start, voxelMm), rows[n]!));
      blend(...rows, first, along[0] * voxelMm, values.subarray(size[0] * (j + size[1] * k)));
    }
  }
}

/** Builds the reduced volume slice by slice, with two slices in memory at a time. */
export async function reduce(scan: Scan, finestMm = VOXEL_MM, maxVoxels = MAX_VOXELS): Promise<Volume> {
  const volume = emptyVolume(scan, finestMm, maxVoxels);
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
