import { between, mean, spread } from '../../common/statistics.js';
import { distance, type Plane } from '../../dicom/geometry.js';
import type { Stack, StackGeometry } from '../stacks/stack.js';
import { BONE_HU, TISSUE_HU } from '../volume/hounsfield.js';
import { islandsOf, maskOf } from '../volume/islands.js';
import { reduce } from '../volume/reduce.js';
import { scanOf, type Scan } from '../volume/scan.js';
import { OUTSIDE, type Volume } from '../volume/volume.js';

const VOXEL_MM = 2;
/** Slices are looked at this far apart. A face is about 120 mm high, and a vault 80. */
const [LEVEL_MM, MIN_LEVELS] = [35, 4];
const MAX_DEGREES_FROM_AXIAL = 40;
/** Across, and from front to back. */
const HEAD_MM = [
  [100, 210],
  [125, 270],
] as const;
/** From one jaw or temple to the other, and from the teeth or the brow to the spine or beyond. */
const BONES_MM = [75, 95] as const;
const AIRWAY = { hu: -700, mm2: 30, fromMidlineMm: 35, share: 0.25 };
/** Nearly all rays from the middle of a skull meet bone. Unlike a pelvis or a chest, it mostly lies just under the skin. */
const VAULT = { rays: 24, share: 0.85, mm: [35, 115] as const, airWithinMm: 26, airShare: 0.5 };
/** A trunk in a small field is cut by its edge. */
const MAX_CUT_SHARE = 0.15;
const CORTEX_HU = 300;

/** One axial level. */
interface Level {
  values: Int16Array;
  width: number;
  voxelMm: number;
}

/** The first and last column, then row. */
function boxOf(cells: number[], width: number): [number, number][] {
  return [cells.map((at) => at % width), cells.map((at) => Math.floor(at / width))].map((places) => [
    places.reduce((a, b) => Math.min(a, b), Infinity),
    places.reduce((a, b) => Math.max(a, b), -Infinity),
  ]);
}

const sizeOf = (cells: number[], { width, voxelMm }: Level): number[] =>
  boxOf(cells, width).map(([from, to]) => (to - from) * voxelMm);

function isInVault({ values, width, voxelMm }: Level, i: number, j: number): boolean {
  let [misses, shallow] = [0, 0];
  for (let ray = 0; ray < VAULT.rays; ray++) {
    const [u, v] = [Math.cos((2 * Math.PI * ray) / VAULT.rays), Math.sin((2 * Math.PI * ray) / VAULT.rays)];
    const valueAt = (mm: number): number => {
      const [column, row] = [Math.round(i + (u * mm) / voxelMm), Math.round(j + (v * mm) / voxelMm)];
      return column < 0 || column >= width ? OUTSIDE : (values[column + width * row] ?? OUTSIDE);
    };
    let mm = 0;
    while (mm <= VAULT.mm[1] && valueAt(mm) < BONE_HU) mm += voxelMm / 2;
    if (between(mm, VAULT.mm)) shallow += Number(valueAt(mm + VAULT.airWithinMm) < TISSUE_HU);
    else if (++misses > (1 - VAULT.share) * VAULT.rays) return false;
  }
  return shallow >= VAULT.airShare * VAULT.rays;
}

/** It is sought all over the level, since raised arms or a rest may touch the head. */
function showsVault(level: Level): boolean {
  const every = Math.round(20 / level.voxelMm);
  for (let j = 0; j < level.values.length / level.width; j += every) {
    for (let i = 0; i < level.width; i += every) if (isInVault(level, i, j)) return true;
  }
  return false;
}

/** A part of a head's size, with an airway or sinuses in it and bones far apart. A limb has no air, and a neck has only the spine. */
function isFace(part: number[], level: Level): boolean {
  const { values, width, voxelMm } = level;
  if (!sizeOf(part, level).every((mm, axis) => between(mm, HEAD_MM[axis]!))) return false;
  const bones = part.filter((at) => values[at]! >= CORTEX_HU);
  if (!sizeOf(bones, level).every((mm, axis) => mm >= BONES_MM[axis]!)) return false;

  const steps = [1, -1, width, -width];
  const rest = new Uint8Array(values.length).fill(1);
  for (const at of part) rest[at] = 0;
  const isBeyond = (at: number): boolean => (values[at] ?? OUTSIDE) === OUTSIDE || at % width === 0;
  const outline = part.filter((at) => steps.some((step) => rest[at + step] !== 0));
  if (outline.filter((at) => steps.some((step) => isBeyond(at + step))).length > MAX_CUT_SHARE * outline.length)
    return false;
  const holes = islandsOf(rest, [1, width]).filter((hole) => !hole.some(isBeyond));
  const air = holes.flat().filter((at) => values[at]! < AIRWAY.hu);
  const midline = mean(part.map((at) => at % width));
  const airway = air.filter((at) => Math.abs((at % width) - midline) * voxelMm <= AIRWAY.fromMidlineMm);
  return airway.length * voxelMm ** 2 >= AIRWAY.mm2 && air.length < AIRWAY.share * part.length;
}

function isHead(volume: Volume, k: number): boolean {
  const level = { values: volume.layer(k), width: volume.size[0], voxelMm: volume.voxelMm };
  const parts = islandsOf(maskOf(level.values, level.width, TISSUE_HU, Infinity), [1, level.width]);
  return showsVault(level) || parts.some((part) => isFace(part, level));
}

/** One slice as a volume of one level, turned as the patient lies, without its tilt. */
function levelOf(scan: Scan, index: number): Promise<Volume> {
  const {
    spacing,
    rowDirection: [x, y],
  } = scan.planes[index]!;
  const [cos, sin] = [x / Math.hypot(x, y), y / Math.hypot(x, y)];
  const planes = [0, VOXEL_MM / 2].map((z): Plane => ({
    position: [0, 0, z],
    rowDirection: [cos, sin, 0],
    columnDirection: [-sin, cos, 0],
    spacing,
  }));
  const pixels = scan.read(index);
  return reduce({ ...scan, planes, read: () => pixels }, VOXEL_MM);
}

/** Evenly spaced places among `count`, both ends included. */
function levelsAmong(count: number, lengthMm: number): Set<number> {
  return new Set([
    count - 1,
    0,
    ...spread(count, Math.min(count, Math.max(MIN_LEVELS, Math.ceil(lengthMm / LEVEL_MM)))),
  ]);
}

/** Whether a stack may cover the face or the skull. */
export async function showsHead(stack: Stack & { geometry: StackGeometry }): Promise<boolean> {
  const scan = scanOf(stack.slices);
  const { planes } = scan;
  if (stack.geometry.degreesFromAxial > MAX_DEGREES_FROM_AXIAL) {
    const volume = await reduce(scan, VOXEL_MM);
    return [...levelsAmong(volume.size[2], volume.size[2] * volume.voxelMm)].some((k) => isHead(volume, k));
  }
  for (const index of levelsAmong(planes.length, distance(planes[0]!.position, planes.at(-1)!.position))) {
    if (isHead(await levelOf(scan, index), 0)) return true;
  }
  return false;
}

/** Whether a volume passes through the vault of a skull. */
export function showsSkull(volume: Volume): boolean {
  const { size, voxelMm } = volume;
  const vaults = [...levelsAmong(size[2], 2 * size[2] * voxelMm)].filter((k) =>
    showsVault({ values: volume.layer(k), width: size[0], voxelMm }),
  );
  return vaults.length >= 2;
}
