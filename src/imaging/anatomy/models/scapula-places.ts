import type { Vector } from '../../../dicom/geometry.js';
import { placed, type Pose } from './pose.js';
import { ACROMION, LOWER_TIP, SCAPULA } from './scapula.js';

/** The superior angle and the medial border, which vary too much to be landmarks. */
// prettier-ignore
const RIM: Vector[] = [[50, 20, 10], [75, 30, 12], [85, 18, 6], [98, 4, 0], [100, -25, 0], [100, -70, 4], [98, -115, 10]];

/** Places all over a scapula. */
export const scapulaOf = (pose: Pose): Vector[] =>
  [...SCAPULA.outline!.bone, ...ACROMION, ...RIM, LOWER_TIP].map((point) => placed(pose, point));
