import { pairsOf } from '../../common/lists.js';
import { add, distance, dot, length, normalOf, scale, subtract, type Vector } from '../../dicom/geometry.js';
import type { Stack } from '../stacks/stack.js';
import { ORIENTATION_TOLERANCE, ROUNDING_MM } from '../stacks/tolerances.js';
import type { Scan } from '../volume/scan.js';
import { gridOver, sourceOf, type Level } from './grid.js';
import { PlaneSum } from './plane.js';

const CACHE_BYTES = 256 * 2 ** 20;

const figure = (value: number): number => Number(value.toFixed(2));

/** Why one affine cannot place the stack's voxels, or null if it can. The slices must have a place in space. */
export function irregularity({ slices, faults }: Stack): string | null {
  if (faults[0]) return faults[0];
  const planes = slices.map(({ header }) => header.plane!);
  if (planes.length < 2) return null;
  const [start, normal] = [planes[0]!.position, normalOf(planes[0]!)];
  const travel = subtract(planes.at(-1)!.position, start);
  const depth = dot(travel, normal);
  const sideways = distance(travel, scale(normal, depth));
  if (sideways > Math.max(ROUNDING_MM * Math.SQRT2, length(travel) * ORIENTATION_TOLERANCE)) {
    return `The slices are tilted by ${figure((Math.atan2(sideways, Math.abs(depth)) * 180) / Math.PI)} degrees.`;
  }
  // Against an even run, since steps that each pass for rounding can add up.
  const misses = planes.map(({ position }, index) =>
    subtract(position, add(start, scale(travel, index / (planes.length - 1)))),
  );
  if (misses.some((miss) => Math.abs(dot(miss, normal)) > ROUNDING_MM)) {
    const steps = pairsOf(planes).map(([from, to]) => Math.abs(dot(subtract(to.position, from.position), normal)));
    return `The slice spacing is uneven, from ${figure(Math.min(...steps))} to ${figure(Math.max(...steps))} mm.`;
  }
  const isOffLine = misses.some((miss) => miss.some((mm) => Math.abs(mm) > ROUNDING_MM));
  return isOffLine ? 'The slices do not lie on one straight line.' : null;
}

/** Axial slices from feet to head, `mm` apart along the patient's x, y and z. Reading them in order is fastest. */
export function resampled(scan: Scan, mm: Vector): Scan {
  const source = sourceOf(scan);
  const grid = gridOver(source, mm);
  const [x, y, z] = grid;
  const capacity = CACHE_BYTES / (scan.rows * scan.columns * Int16Array.BYTES_PER_ELEMENT);
  const cache = new Map<Level, Int16Array>();

  async function read(index: number): Promise<Int16Array> {
    const sum = new PlaneSum(source, grid, index);
    const needed = new Set(sum.levels());
    for (const level of cache.keys()) if (!needed.has(level)) cache.delete(level);
    for (const level of needed) {
      const values = cache.get(level) ?? (await scan.read(level.index));
      // A full cache keeps what it has: evicting the oldest would miss on every slice of the next sweep.
      if (cache.size < capacity) cache.set(level, values);
      sum.add(level, values);
    }
    if (index === z.count - 1) cache.clear();
    return sum.values();
  }

  return {
    rows: y.count,
    columns: x.count,
    scale: scan.scale,
    planes: Array.from({ length: z.count }, (_, index) => ({
      position: [x.start, y.start, z.start + index * z.mm],
      rowDirection: [1, 0, 0],
      columnDirection: [0, 1, 0],
      spacing: [y.mm, x.mm],
    })),
    read,
  };
}
