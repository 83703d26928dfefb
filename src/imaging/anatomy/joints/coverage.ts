import { between } from '../../../common/statistics.js';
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

const AXES = [1, -1].flatMap((sign): Vector[] => [
  [sign, 0, 0],
  [0, sign, 0],
  [0, 0, sign],
]);

/** The darkest streaks of metal look like padding, but unlike padding they have image on every side. */
function isImaged(volume: Volume, point: Vector): boolean {
  const isOutside = (axis: Vector, mm: number): boolean => volume.nearest(...add(point, scale(axis, mm))) === OUTSIDE;
  return volume.nearest(...point) !== OUTSIDE || !AXES.some((axis) => [10, 20, 40].every((mm) => isOutside(axis, mm)));
}

function marginOf(volume: Volume, { centre, radiusMm }: Ball): number {
  const inside = isImaged(volume, centre);
  for (let mm = 1; mm < radiusMm + REACH_MM; mm++) {
    const crosses = RAYS.some((ray) => isImaged(volume, add(centre, scale(ray, mm))) !== inside);
    if (crosses) return (inside ? mm : -mm) - radiusMm;
  }
  return inside ? REACH_MM : -REACH_MM;
}

/** The bone that is joined to a part, as far as `reachMm`. The hinge of an arm rest may lie as near, but apart. */
function boneOf(volume: Volume, part: Ball, reachMm: number): number[] {
  const strides = [1, volume.size[0], volume.size[0] * volume.size[1]].flatMap((stride) => [stride, -stride]);
  const near = new Set(volume.indicesIn(part.centre, reachMm).filter((at) => volume.values[at]! >= BONE_HU));
  const joined = new Set(
    volume.indicesIn(part.centre, Math.min(reachMm - 3, part.radiusMm + 2)).filter((at) => near.has(at)),
  );
  for (const at of joined) for (const stride of strides) if (near.has(at + stride)) joined.add(at + stride);
  return [...joined];
}

/** `streaked`: there is metal, whose streaks are as dark as air. */
export function marginsOf(volume: Volume, head: Ball, pose: Pose, streaked: boolean): Margins {
  // A crop may be padded with air.
  const isEdge = (point: Vector): boolean =>
    !isImaged(volume, point) || (!streaked && between(volume.nearest(...point), [OUTSIDE + 1, DARKEST_LUNG_HU]));
  const of = (ball: Ball, aroundMm: number): number => {
    // Bone always lies under flesh, so where it meets an edge, it is cut.
    const bare = boneOf(volume, ball, aroundMm).filter((at) =>
      AXES.some((axis) => isEdge(add(volume.pointOf(at), scale(axis, 2 * volume.voxelMm)))),
    );
    const isCut = isEdge(ball.centre) || bare.length * volume.voxelMm ** 2 >= MIN_BARE_MM2;
    return Math.min(marginOf(volume, ball), isCut ? BARE_MM : REACH_MM);
  };
  const least = (points: Vector[]): number =>
    Math.min(...points.map((point) => of({ centre: placed(pose, point), radiusMm: BONE_MM }, AROUND_MM)));
  return { 'humeral head': of(head, head.radiusMm), glenoid: least(GLENOID), acromion: least(ACROMION) };
}

export const showsLowerTip = (volume: Volume, pose: Pose): boolean =>
  marginOf(volume, { centre: placed(pose, LOWER_TIP), radiusMm: BONE_MM }) > 0;
