import { add, cross, distance, dot, scale, subtract, unit, type Vector } from '../../src/dicom/geometry.js';
import type { Head } from './patients.js';
import type { Random } from './random.js';
import type { Body } from './rescan.js';

/** Millimetres from a surface, negative inside. */
export type Solid = (point: Vector) => number;

export const ball =
  (centre: Vector, radius: number): Solid =>
  (point) =>
    distance(point, centre) - radius;

/** The part of a solid that lies beyond a plane. */
export const cut =
  (solid: Solid, through: Vector, keep: Vector): Solid =>
  (point) =>
    Math.max(solid(point), -dot(subtract(point, through), keep));

export const hollow =
  (solid: Solid, wallMm: number): Solid =>
  (point) =>
    Math.abs(solid(point) + wallMm / 2) - wallMm / 2;

export const fused =
  (...solids: Solid[]): Solid =>
  (point) =>
    solids.reduce((least, solid) => Math.min(least, solid(point)), Infinity);

export function pin(from: Vector, along: Vector, lengthMm: number, radius: number): Solid {
  return (point) => {
    const reach = Math.min(lengthMm, Math.max(0, dot(subtract(point, from), along)));
    return distance(point, add(from, scale(along, reach))) - radius;
  };
}

/** How much of a point's voxel a solid fills. */
export const shareIn = (solid: Solid, point: Vector): number => Math.min(1, Math.max(0, 0.5 - solid(point) / 1.5));

/** The directions of a shoulder, and places from the centre of its head. */
export function frameOf({ centre, facing, shaft }: Head) {
  const level = unit([facing[1], -facing[0], 0]);
  const front = scale(level, level[1] < 0 ? 1 : -1);
  const outward = unit(cross(shaft, cross(shaft, facing)));
  const at = (medial: number, down = 0, forwards = 0): Vector =>
    add(add(centre, scale(facing, medial)), add(scale(shaft, down), scale(front, forwards)));
  return { facing, shaft, front, outward, at, dome: unit(subtract(scale(outward, -1), scale(shaft, 0.7))) };
}

/** Changes a body around a head and down its shaft, and leaves the rest. */
export function atShoulder(
  body: Body,
  { centre, shaft }: Head,
  change: (point: Vector, value: number) => number,
): Body {
  return (x, y, z) => {
    const value = body(x, y, z);
    const [u, v, w] = [x - centre[0], y - centre[1], z - centre[2]];
    const [squared, along] = [u * u + v * v + w * w, u * shaft[0] + v * shaft[1] + w * shaft[2]];
    const isNear = squared < 72 ** 2 || (along > 0 && along < 135 && squared - along * along < 60 ** 2);
    return isNear && !Number.isNaN(value) ? change([x, y, z], value) : value;
  };
}

export const painted = (body: Body, head: Head, solid: Solid, hu: number): Body =>
  atShoulder(body, head, (point, value) => value + (hu - value) * shareIn(solid, point));

/** What is done to a real shoulder. */
export type Alteration = (body: Body, head: Head, random: Random) => Body;
