import type { Vector } from '../../../dicom/geometry.js';
import type { Pose } from '../models/pose.js';
import type { Ball } from './ball.js';
import type { Humerus } from './humerus.js';

/** The bones of one shoulder. */
export interface Girdle {
  pose: Pose;
  head: Ball;
  humerus: Humerus;
}

/** How far a point lies from the glenoid along the patient's axes: towards the midline, forwards and upwards. */
export function fromGlenoid({ origin, side }: Pose, [x, y, z]: Vector): Vector {
  return [side === 'left' ? origin[0] - x : x - origin[0], origin[1] - y, z - origin[2]];
}
