import { mean } from '../../../common/statistics.js';
import type { Vector } from '../../../dicom/geometry.js';
import { BONE_HU, TISSUE_HU } from '../../volume/hounsfield.js';
import { islandsOf, maskOf } from '../../volume/islands.js';
import type { Volume } from '../../volume/volume.js';

/** A bone as one axial level cuts it, with its marrow. */
export interface Section {
  centre: Vector;
  areaMm2: number;
  /** The axes of the ellipse that has the same moments. */
  longMm: number;
  shortMm: number;
  peakHu: number;
}

const MIN_AREA_MM2 = 40;
const LEVEL_VOXELS = 2;

/** The cells with bone on both sides in their row and in their column, which closes a cortex that has gaps. */
function filled(island: number[], width: number): [number, number][] {
  const [rows, columns] = [new Map<number, [number, number]>(), new Map<number, [number, number]>()];
  const widen = (spans: typeof rows, key: number, value: number): void => {
    const [from, to] = spans.get(key) ?? [value, value];
    spans.set(key, [Math.min(from, value), Math.max(to, value)]);
  };
  for (const at of island) {
    widen(rows, Math.floor(at / width), at % width);
    widen(columns, at % width, Math.floor(at / width));
  }
  const cells: [number, number][] = [];
  for (const [j, [from, to]] of rows) {
    for (let i = from; i <= to; i++) {
      const [top, bottom] = columns.get(i)!;
      if (j >= top && j <= bottom) cells.push([i, j]);
    }
  }
  return cells;
}

function sectionOf(island: number[], volume: Volume, k: number): Section | null {
  const { size, origin, voxelMm } = volume;
  const plane = volume.layer(k);
  const cells = filled(island, size[0]);
  const areaMm2 = cells.length * voxelMm ** 2;
  // The shell of a table or an arm rest is as dense as bone, but lies in air.
  const inAir = island.filter((at) => [2, -2, 2 * size[0], -2 * size[0]].some((step) => plane[at + step]! < TISSUE_HU));
  const isShell = inAir.length > island.length / 2 && cells.length < 4 * island.length;
  if (areaMm2 < MIN_AREA_MM2 || isShell) return null;
  const [i, j] = [mean(cells.map(([i]) => i)), mean(cells.map(([, j]) => j))];
  const moment = (p: number, q: number): number => mean(cells.map(([u, v]) => (u - i) ** p * (v - j) ** q));
  const [middle, swing] = [
    (moment(2, 0) + moment(0, 2)) / 2,
    Math.hypot((moment(2, 0) - moment(0, 2)) / 2, moment(1, 1)),
  ];
  return {
    centre: [origin[0] + i * voxelMm, origin[1] + j * voxelMm, origin[2] + k * voxelMm],
    areaMm2,
    longMm: 4 * Math.sqrt(middle + swing) * voxelMm,
    shortMm: 4 * Math.sqrt(Math.max(0, middle - swing)) * voxelMm,
    peakHu: island.reduce((peak, at) => Math.max(peak, plane[at]!), 0),
  };
}

/** The bones of every second level, from the feet up. */
export function boneSections(volume: Volume): Section[][] {
  const { size } = volume;
  return Array.from({ length: Math.floor(size[2] / LEVEL_VOXELS) }, (_, level) => {
    const k = level * LEVEL_VOXELS + 1;
    return islandsOf(maskOf(volume.layer(k), size[0], BONE_HU, Infinity), [
      1,
      size[0],
      size[0] + 1,
      size[0] - 1,
    ]).flatMap((island) => (island.length < 6 ? [] : (sectionOf(island, volume, k) ?? [])));
  });
}
