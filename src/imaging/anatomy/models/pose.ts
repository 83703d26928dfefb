import { add, scale, type Vector } from '../../../dicom/geometry.js';

/** How a model lies in a patient. Angles are in degrees. */
export interface Pose {
  side: 'left' | 'right';
  /** Where the model's own origin lies. */
  origin: Vector;
  /** About the body's long axis, with the medial end going backwards. */
  yaw: number;
  /** About the anterior axis, with the medial end going down. A scapula's grows as the arm is raised. */
  upward: number;
  /** Forwards, about the medial axis. */
  tilt: number;
  size: number;
  /** Of a hinge about the medial axis. */
  bend: number;
}

/** The model's medial, superior and anterior millimetre, in patient coordinates. */
export type Axes = [Vector, Vector, Vector];

export function turned(a: Vector, b: Vector, degrees: number): [Vector, Vector] {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const mixed = (p: number, q: number): Vector => [a[0] * p + b[0] * q, a[1] * p + b[1] * q, a[2] * p + b[2] * q];
  return [mixed(cos, sin), mixed(-sin, cos)];
}

export function axesOf({ side, yaw, upward, tilt, size }: Omit<Pose, 'origin' | 'bend'>): Axes {
  const [flat, facing] = turned([side === 'left' ? -size : size, 0, 0], [0, -size, 0], -yaw);
  const [medial, upright] = turned(flat, [0, 0, size], -upward);
  return [medial, ...turned(upright, facing, tilt)];
}

/** A move in a model's frame, as one in the patient's. */
export const along = ([medial, superior, anterior]: Axes, [m, s, a]: Vector): Vector =>
  add(scale(medial, m), add(scale(superior, s), scale(anterior, a)));

export const placed = (pose: Pose, point: Vector): Vector => add(pose.origin, along(axesOf(pose), point));
