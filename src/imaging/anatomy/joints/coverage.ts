import { add, scale, type Vector } from '../../../dicom/geometry.js';
import { BONE_HU, DARKEST_LUNG_HU } from '../../volume/hounsfield.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';
import { placed, type Pose } from '../models/pose.js';
import { ACROMION, GLENOID, LOWER_TIP } from '../models/scapula.js';
import type { Ball } from './ball.js';
import { directions } from './directions.js';

const RAYS = directions(40);
const REACH_MM = 12;
/** How far from a landmark its bone may lie. */
const AROUND_MM = 12;
const MIN_BARE_MM2 = 30;
/** The margin of a part that is cut by an unknown amount. */
const BARE_MM = -4;
/** Half the thickness of the bone around a landmark. */
const BONE_MM = 3;

/** How far each part is from the edge of the image, in millimetres up to REACH_MM. Negative where it is cut. */
export type Margins = Record<'humeral head' | 'glenoid' | 'acromion', number>;

const isImaged = (volume: Volume, point: Vector): boolean => volume.nearest(...point) !== OUTSIDE;

function marginOf(volume: Volume, { centre, radiusMm }: Ball): number {
  const inside = isImaged(volume, centre);
  for (let mm = 1; mm < radiusMm + REACH_MM; mm++) {
    const crosses = RAYS.some((ray) => isImaged(volume, add(centre, scale(ray, mm))) !== inside);
    if (crosses) return (inside ? mm : -mm) - radiusMm;
  }
  return inside ? REACH_MM : -REACH_MM;
}

/** Bone always lies under flesh, so where it meets the edge of the image, or the air that pads a crop, it is cut. */
function isBare(volume: Volume, ball: Ball, edgeHu: number): boolean {
  const { values, size } = volume;
  const strides = [1, size[0], size[0] * size[1]].flatMap((stride) => [2 * stride, -2 * stride]);
  const bare = volume
    .indicesIn(ball.centre, ball.radiusMm)
    .filter((at) => values[at]! >= BONE_HU && strides.some((stride) => (values[at + stride] ?? OUTSIDE) < edgeHu));
  return bare.length * volume.voxelMm ** 2 >= MIN_BARE_MM2;
}

/** `streaked`: there is metal, whose streaks are as dark as air. */
export function marginsOf(volume: Volume, head: Ball, pose: Pose, streaked: boolean): Margins {
  const edgeHu = streaked ? OUTSIDE + 1 : DARKEST_LUNG_HU;
  const of = (ball: Ball, aroundMm: number): number => {
    const isGone = volume.nearest(...ball.centre) < edgeHu;
    const isCut = isGone || isBare(volume, { ...ball, radiusMm: aroundMm }, edgeHu);
    return Math.min(marginOf(volume, ball), isCut ? BARE_MM : REACH_MM);
  };
  const least = (points: Vector[]): number =>
    Math.min(...points.map((point) => of({ centre: placed(pose, point), radiusMm: BONE_MM }, AROUND_MM)));
  return { 'humeral head': of(head, head.radiusMm), glenoid: least(GLENOID), acromion: least(ACROMION) };
}

export const showsLowerTip = (volume: Volume, pose: Pose): boolean =>
  marginOf(volume, { centre: placed(pose, LOWER_TIP), radiusMm: BONE_MM }) > 0;
