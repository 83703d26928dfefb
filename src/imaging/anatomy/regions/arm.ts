// What lies around an elbow: a little flesh, the air, and no other bone. A pelvis has places that fit its bones as well.
import { between } from '../../../common/statistics.js';
import { add, distance, scale, type Vector } from '../../../dicom/geometry.js';
import { BONE_HU } from '../../volume/hounsfield.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';
import { directions } from '../joints/directions.js';
import { ELBOW } from '../models/elbow.js';
import { along, axesOf, placed, turned, type Axes, type Pose } from '../models/pose.js';

const REACH_MM = 50;
const RAYS = directions(30);
const MIN_AIR_RAYS = 2;
/** Bone this far from every landmark is another bone. A vein with contrast, or a rib close by, adds less than the share. */
const [OWN_MM, MAX_FOREIGN_SHARE] = [13, 0.16];

export function isUnderSkin(volume: Volume, point: Vector): boolean {
  const isAir = (ray: Vector): boolean =>
    between(volume.nearest(...add(point, scale(ray, REACH_MM))), [OUTSIDE + 1, -800]);
  return RAYS.filter(isAir).length >= MIN_AIR_RAYS;
}

/** Whether the model of the elbow accounts for the bone around it. */
export function standsAlone(volume: Volume, pose: Pose): boolean {
  const [medial, superior, anterior] = axesOf(pose);
  const bent: Axes = [medial, ...turned(superior, anterior, -pose.bend)];
  const landmarks = [
    ...ELBOW.bone.map((point) => placed(pose, point)),
    ...ELBOW.hinged!.bone.map((point) => add(pose.origin, along(bent, point))),
  ];
  const bone = volume
    .indicesIn(pose.origin, REACH_MM)
    .filter((at) => volume.values[at]! >= BONE_HU + 50)
    .map((at) => volume.pointOf(at));
  const foreign = bone.filter((point) => landmarks.every((landmark) => distance(point, landmark) > OWN_MM * pose.size));
  return foreign.length <= MAX_FOREIGN_SHARE * bone.length;
}
