import type { Frame, Grid, Plane, Vector } from '../../../app/view/types.js';

/** The patient axis that a pane looks along: 0 is sagittal, 1 coronal, 2 axial. */
export type Axis = 0 | 1 | 2;

export interface Picture extends Frame {
  values: Int16Array;
  /** Its values are averaged and interpolated, not the scanner's own. */
  isReformat?: true;
}

export interface Volume extends Grid {
  values: Int16Array;
}

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const moved = (from: Vector, along: Vector, mm: number): Vector =>
  from.map((part, n) => part + along[n]! * mm) as Vector;
export const clamp = (index: number, count: number): number => Math.max(0, Math.min(count - 1, index));

export function normalOf({ rowDirection: a, columnDirection: b }: Plane): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export const depthOf = (point: Vector, plane: Plane): number => dot(moved(point, plane.position, -1), normalOf(plane));
export const axisOf = (direction: Vector): Axis =>
  direction.map(Math.abs).indexOf(Math.max(...direction.map(Math.abs))) as Axis;

/** The patient's side that a direction points to. */
export const markOf = (direction: Vector): string =>
  ['RL', 'AP', 'FH'][axisOf(direction)]![Number(direction[axisOf(direction)] > 0)]!;

/** Rightwards and downwards on the screen, as radiologists read each plane. */
const READING: Record<Axis, [Vector, Vector]> = {
  0: [
    [0, 1, 0],
    [0, 0, -1],
  ],
  1: [
    [1, 0, 0],
    [0, 0, -1],
  ],
  2: [
    [1, 0, 0],
    [0, 1, 0],
  ],
};

/** Turns or flips an image by right angles to the way it is read, however the patient lay. */
export function screenAxesOf(plane: Plane): [Vector, Vector] {
  const [right, down] = READING[axisOf(normalOf(plane))];
  const { rowDirection: row, columnDirection: column } = plane;
  const [across, along] = Math.abs(dot(row, right)) >= Math.abs(dot(column, right)) ? [row, column] : [column, row];
  const towards = (direction: Vector, goal: Vector): Vector =>
    moved([0, 0, 0], direction, dot(direction, goal) < 0 ? -1 : 1);
  return [towards(across, right), towards(along, down)];
}

export function centreOf(
  { rows, columns }: Frame,
  { position, rowDirection, columnDirection, spacing }: Plane,
): Vector {
  return moved(
    moved(position, rowDirection, ((columns - 1) / 2) * spacing[1]),
    columnDirection,
    ((rows - 1) / 2) * spacing[0],
  );
}

export function nearestFrame(frames: Frame[], point: Vector): number {
  const distances = frames.map(({ plane }) => (plane ? Math.abs(depthOf(point, plane)) : Infinity));
  return distances.indexOf(Math.min(...distances));
}

export const levelOf = ({ origin, voxelMm, size }: Grid, axis: Axis, point: Vector): number =>
  clamp(Math.round((point[axis] - origin[axis]) / voxelMm), size[axis]);

/** A cut through the volume. Its values are on the scale of `like`, one of the frames that the volume was made of. */
export function reformat(volume: Volume, axis: Axis, level: number, like: Frame): Picture {
  const { size, origin, voxelMm, values: voxels } = volume;
  const [across, along] = ([0, 1, 2] as const).filter((other) => other !== axis) as [Axis, Axis];
  const strides: Vector = [1, size[0], size[0] * size[1]];
  const [columns, rows] = [size[across], size[along]];
  const values = new Int16Array(rows * columns);
  for (let row = 0, to = 0; row < rows; row++) {
    const first = level * strides[axis] + row * strides[along];
    for (let column = 0; column < columns; column++) values[to++] = voxels[first + column * strides[across]]!;
  }
  const unit = (n: Axis): Vector => [0, 0, 0].with(n, 1) as Vector;
  const position = moved(origin, unit(axis), level * voxelMm);
  const plane: Plane = {
    position,
    rowDirection: unit(across),
    columnDirection: unit(along),
    spacing: [voxelMm, voxelMm],
  };
  return { ...like, rows, columns, plane, values, positionMm: position[axis], thicknessMm: null, isReformat: true };
}
