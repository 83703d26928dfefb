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
/** How much bone lies within two voxels of an edge that grazes a part, and of one that passes through it. */
const [GRAZED_MM2, CUT_MM2] = [90, 250];
/** A bubble from an injection is less. */
const MAX_AIR_SHARE = 0.04;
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
  const isAir = (point: Vector): boolean =>
    !streaked && between(volume.nearest(...point), [OUTSIDE + 1, DARKEST_LUNG_HU]);
  const meetsEdge = (at: number): boolean =>
    AXES.some((axis) => {
      const beyond = [2, 3, 4, 5, 6].map((voxels) => add(volume.pointOf(at), scale(axis, voxels * volume.voxelMm)));
      // A crop may be padded with air, which has no noise. A thin person's acromion lies as near to the air of the room.
      return (
        !isImaged(volume, beyond[0]!) ||
        (isAir(beyond[0]!) && new Set(beyond.slice(1).map((point) => volume.nearest(...point))).size === 1)
      );
    });
  const of = (ball: Ball, aroundMm: number): number => {
    const bone = boneOf(volume, ball, aroundMm);
    const inner = volume.indicesIn(ball.centre, 0.8 * ball.radiusMm);
    const inAir = inner.filter((at) => isAir(volume.pointOf(at))).length > MAX_AIR_SHARE * inner.length;

    const isGone = !isImaged(volume, ball.centre) || (inAir && (ball === head || bone.length === 0));
    const bareMm2 = bone.filter(meetsEdge).length * volume.voxelMm ** 2;
    return Math.min(
      marginOf(volume, ball),
      isGone || bareMm2 >= CUT_MM2 ? BARE_MM : bareMm2 >= GRAZED_MM2 ? 0 : REACH_MM,
    );
  };
  const least = (points: Vector[]): number =>
    Math.min(...points.map((point) => of({ centre: placed(pose, point), radiusMm: BONE_MM }, AROUND_MM)));
  return { 'humeral head': of(head, head.radiusMm), glenoid: least(GLENOID), acromion: least(ACROMION) };
}

/** The tip lies far from the glenoid, so its place is known less well than the others'. */
export function showsLowerTip(volume: Volume, pose: Pose): boolean {
  const centre = placed(pose, LOWER_TIP);
  const hasBone = volume.indicesIn(centre, 2 * AROUND_MM).some((at) => volume.values[at]! >= BONE_HU);
  return hasBone && marginOf(volume, { centre, radiusMm: BONE_MM }) >= REACH_MM;
}
