// The space in which a head could lie. It is worked out from the shoulder, so that a face need not be recognised to be
// left out: it may be turned, cut by the field, or pressed against an arm.
import { distance, type Vector } from '../../dicom/geometry.js';
import { fromGlenoid, type Girdle } from '../anatomy/joints/girdle.js';
import { HUMERUS_MM } from '../anatomy/joints/humerus.js';
import type { Pose } from '../anatomy/models/pose.js';
import { scapulaOf } from '../anatomy/models/scapula-places.js';
import { BONE_HU, TISSUE_HU } from '../volume/hounsfield.js';
import { islandsOf, maskOf } from '../volume/islands.js';
import { OUTSIDE, type Volume } from '../volume/volume.js';

/** The floor lies above the glenoid, and slopes down in front of it to below a chin that rests on the chest. */
const FLOOR = { aboveMm: 25, levelForMm: 20, slope: 0.9, maxDropMm: 110 };
/** The wall stands medial to the glenoid, and leans outwards, as a head that is tilted does. */
const WALL = { medialMm: 45, slope: 0.6 };
/** What is spared around each bone. An arm has more flesh than this between its bone and a cheek. */
const SPARED_MM = { scapula: 20, head: 14, axis: 18, bone: 6 };
/** How far from the axis a humerus has bone, and an arm flesh. */
const REACH_MM = { shaft: 24, elbow: 45, flesh: 75 };
/** Across a narrower gap, the arm's skin shares its voxels with the head's. */
const CLEAR_VOXELS = [1, 2, 3];

function isInFunnel(pose: Pose, point: Vector): boolean {
  const [medial, forward, up] = fromGlenoid(pose, point);
  const drop = Math.min(FLOOR.maxDropMm, FLOOR.slope * Math.max(0, forward - FLOOR.levelForMm));
  const height = up + drop - FLOOR.aboveMm;
  return height > 0 && medial > WALL.medialMm * Math.min(1, pose.size) - WALL.slope * height;
}

/** The bone that is joined to the shaft. Skin parts it from a skull that the arm rests on. */
function boneOfArm(volume: Volume, { head, humerus }: Girdle): Set<number> {
  const { size, values } = volume;
  const boneNear = (point: Vector, mm: number): number[] =>
    volume.indicesIn(point, mm).filter((at) => values[at]! >= BONE_HU);
  const reachAt = (point: Vector): number =>
    distance(point, head.centre) < HUMERUS_MM.elbow ? REACH_MM.shaft : REACH_MM.elbow;
  const near = new Set([...humerus.seen, ...humerus.beyond].flatMap((point) => boneNear(point, reachAt(point))));
  const joined = new Set(humerus.seen.flatMap((point) => boneNear(point, SPARED_MM.axis)));
  const steps = [1, size[0], size[0] * size[1]].flatMap((stride) => [stride, -stride]);
  for (const at of joined) for (const step of steps) if (near.has(at + step)) joined.add(at + step);
  return joined;
}

/** The arm's whole section at the levels where air parts it from everything else. */
function freeFlesh(volume: Volume, { humerus }: Girdle, bone: Set<number>): number[][] {
  const { size, values } = volume;
  const [row, layer] = [size[0], size[0] * size[1]];
  const axis = [...humerus.seen, ...humerus.beyond];
  const levels = new Set([...bone].map((at) => Math.floor(at / layer)));
  // What the field cuts may be a sliver of the head.
  const isCut = (at: number): boolean =>
    (at + 1) % row < 3 || [1, -1, row, -row].some((step) => (values[at + step] ?? OUTSIDE) === OUTSIDE);
  const isArm = (at: number): boolean => {
    const point = volume.pointOf(at);
    return !isCut(at) && axis.some((each) => distance(each, point) <= REACH_MM.flesh);
  };
  const around = [1, -1, row, -row, row + 1, row - 1, 1 - row, -1 - row];
  const standsClear = (island: number[]): boolean => {
    const own = new Set(island);
    const isOther = (at: number): boolean => values[at]! >= TISSUE_HU && !own.has(at);
    return !island.some((at) => around.some((step) => CLEAR_VOXELS.some((count) => isOther(at + count * step))));
  };
  return [...levels].flatMap((k) =>
    islandsOf(maskOf(volume.layer(k), row, TISSUE_HU, Infinity), [1, row])
      .map((island) => island.map((at) => at + k * layer))
      .filter((island) => island.some((at) => bone.has(at)) && island.every(isArm) && standsClear(island))
      // One voxel more, for the skin.
      .map((island) => island.flatMap((at) => [at, at + 1, at - 1, at + row, at - row])),
  );
}

/** 1 for each voxel that could be head: a funnel over the neck, less the scapula and the arm. */
export function headRoomOf(volume: Volume, girdle: Girdle): Uint8Array {
  const { pose, head, humerus } = girdle;
  const room = new Uint8Array(volume.values.length);
  const lowest = pose.origin[2] + FLOOR.aboveMm - FLOOR.maxDropMm;
  const first = Math.max(0, Math.floor((lowest - volume.origin[2]) / volume.voxelMm)) * volume.size[0] * volume.size[1];
  for (let at = first; at < room.length; at++) if (isInFunnel(pose, volume.pointOf(at))) room[at] = 1;

  const spare = (indices: number[]): void => indices.forEach((at) => (room[at] = 0));
  for (const point of scapulaOf(pose)) spare(volume.indicesIn(point, SPARED_MM.scapula));
  spare(volume.indicesIn(head.centre, head.radiusMm + SPARED_MM.head));
  for (const point of humerus.seen) spare(volume.indicesIn(point, SPARED_MM.axis));
  const bone = boneOfArm(volume, girdle);
  for (const at of bone) if (at >= first) spare(volume.indicesIn(volume.pointOf(at), SPARED_MM.bone));
  freeFlesh(volume, girdle, new Set([...bone].filter((at) => at >= first))).forEach(spare);
  return room;
}
