import { add, scale, type Vector } from '../../../dicom/geometry.js';

/** How a scapula lies in a patient. Angles are in degrees. */
export interface Pose {
  side: 'left' | 'right';
  glenoid: Vector;
  /** Of the blade from the coronal plane, about the body's long axis. */
  yaw: number;
  /** In the blade's plane. It grows as the arm is raised. */
  upward: number;
  /** Forwards, about the blade's medial axis. */
  tilt: number;
  size: number;
}

/** The model's medial, superior and anterior millimetre, in patient coordinates. */
export type Axes = [Vector, Vector, Vector];

function turned(a: Vector, b: Vector, degrees: number): [Vector, Vector] {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return [add(scale(a, cos), scale(b, sin)), add(scale(b, cos), scale(a, -sin))];
}

export function axesOf({ side, yaw, upward, tilt, size }: Omit<Pose, 'glenoid'>): Axes {
  const [flat, facing] = turned([side === 'left' ? -size : size, 0, 0], [0, -size, 0], -yaw);
  const [medial, upright] = turned(flat, [0, 0, size], -upward);
  return [medial, ...turned(upright, facing, tilt)];
}

export function placed(pose: Pose, [m, s, a]: Vector): Vector {
  const [medial, superior, anterior] = axesOf(pose);
  return add(add(pose.glenoid, scale(medial, m)), add(scale(superior, s), scale(anterior, a)));
}
