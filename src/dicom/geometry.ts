/** Patient coordinates in millimetres: x grows to the patient's left, y to the back, z to the head. */
export type Vector = [number, number, number];

export interface Plane {
  /** The centre of the first pixel. */
  position: Vector;
  /** The direction in which the column index grows. */
  rowDirection: Vector;
  /** The direction in which the row index grows. */
  columnDirection: Vector;
  /** As in PixelSpacing: between rows, then between columns. */
  spacing: [number, number];
}

export const add = (a: Vector, b: Vector): Vector => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vector, factor: number): Vector => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const length = (a: Vector): number => Math.sqrt(dot(a, a));
export const distance = (a: Vector, b: Vector): number => length(subtract(a, b));
export const unit = (a: Vector): Vector => scale(a, 1 / length(a));

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Where the centre of a pixel lies. */
export const pointAt = (
  { position, rowDirection, columnDirection, spacing }: Plane,
  row: number,
  column: number,
): Vector => add(position, add(scale(rowDirection, column * spacing[1]), scale(columnDirection, row * spacing[0])));

export const normalOf = (plane: Plane): Vector => unit(cross(plane.rowDirection, plane.columnDirection));

/** The angle between two lines, from 0 to 90 degrees. */
export function degreesBetween(a: Vector, b: Vector): number {
  return (Math.acos(Math.min(1, Math.abs(dot(unit(a), unit(b))))) * 180) / Math.PI;
}
