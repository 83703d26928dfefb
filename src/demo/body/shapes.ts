import { add, cross, dot, scale, subtract, unit, type Vector } from '../../dicom/geometry.js';

/** Millimetres from the surface, negative inside. Exact near the surface is enough. */
export type Distance = (x: number, y: number) => number;

/** A solid in patient coordinates, with the box that holds it. */
export interface Shape {
  low: Vector;
  high: Vector;
  sectionAt(z: number): Distance;
}

/** One axial outline of a loft. */
export type Ring = [z: number, centreY: number, halfWidth: number, halfDepth: number];

/** A point along a tube, with the tube's radius there. */
export type Knot = [x: number, y: number, z: number, radius: number];

// Math.hypot is several times slower, and this runs for every voxel.
const norm = (x: number, y: number, z = 0): number => Math.sqrt(x * x + y * y + z * z);
export const clamp = (share: number): number => Math.min(1, Math.max(0, share));

function boxAround(points: Vector[], margin: number): Pick<Shape, 'low' | 'high'> {
  const along = (axis: 0 | 1 | 2): number[] => points.map((point) => point[axis]);
  const axes = [along(0), along(1), along(2)];
  return {
    low: axes.map((values) => Math.min(...values) - margin) as Vector,
    high: axes.map((values) => Math.max(...values) + margin) as Vector,
  };
}

export function ellipsoid(centre: Vector, radii: Vector): Shape {
  const [[cx, cy, cz], [a, b, c]] = [centre, radii];
  return {
    low: subtract(centre, radii),
    high: add(centre, radii),
    sectionAt: (z) => (x, y) => {
      const [u, v, w] = [(x - cx) / a, (y - cy) / b, (z - cz) / c];
      const level = norm(u, v, w);
      return level === 0 ? -Math.min(a, b, c) : (level * (level - 1)) / norm(u / a, v / b, w / c);
    },
  };
}

export const sphere = (centre: Vector, radius: number): Shape => ellipsoid(centre, [radius, radius, radius]);

function segment([ax, ay, az, from]: Knot, [bx, by, bz, to]: Knot): Shape {
  const [dx, dy, dz] = [bx - ax, by - ay, bz - az];
  const squared = dx * dx + dy * dy + dz * dz;
  const start: Vector = [ax, ay, az];
  return {
    ...boxAround([start, [bx, by, bz]], Math.max(from, to)),
    sectionAt: (z) => (x, y) => {
      const t = clamp(((x - ax) * dx + (y - ay) * dy + (z - az) * dz) / squared);
      return norm(x - ax - t * dx, y - ay - t * dy, z - az - t * dz) - (from + t * (to - from));
    },
  };
}

/** A tube with round ends through the knots. */
export const tube = (...knots: Knot[]): Shape[] => knots.slice(1).map((knot, index) => segment(knots[index]!, knot));

/** A flat triangle. */
export function plate(a: Vector, b: Vector, c: Vector, thickness: number): Shape {
  const normal = unit(cross(subtract(b, a), subtract(c, a)));
  const face = (point: Vector, outward: Vector, offset: number): Shape['sectionAt'] => {
    const [[nx, ny, nz], limit] = [outward, dot(point, outward) + offset];
    return (z) => (x, y) => x * nx + y * ny + z * nz - limit;
  };
  const edge = (from: Vector, to: Vector): Shape['sectionAt'] => face(from, unit(cross(subtract(to, from), normal)), 0);
  const sides = [normal, scale(normal, -1)].map((outward) => face(a, outward, thickness / 2));
  const faces = [...sides, edge(a, b), edge(b, c), edge(c, a)];
  return {
    ...boxAround([a, b, c], thickness),
    sectionAt(z) {
      const sections = faces.map((sectionAt) => sectionAt(z));
      return (x, y) => sections.reduce((farthest, section) => Math.max(farthest, section(x, y)), -Infinity);
    },
  };
}

/** The outline at any height, between rings that are listed from the feet up. */
export function ringAt(rings: Ring[], z: number): Ring {
  const next = rings.findIndex(([height]) => height >= z);
  const index = next === -1 ? rings.length - 1 : Math.max(1, next);
  const [below, above] = [rings[index - 1]!, rings[index]!];
  const t = clamp((z - below[0]) / (above[0] - below[0]));
  return below.map((value, n) => value + t * (above[n]! - value)) as Ring;
}

/** 1 on an outline that is a little squarer than an ellipse, as a chest is. */
export const outlineLevel = (u: number, v: number): number => 0.6 * norm(u, v) + 0.4 * Math.sqrt(norm(u * u, v * v));

/** A solid on the midline that passes through the rings. */
export function loft(rings: Ring[]): Shape {
  const corners = rings.flatMap(([z, y, width, depth]): Vector[] => [
    [-width, y - depth, z],
    [width, y + depth, z],
  ]);
  const box = boxAround(corners, 0);
  return {
    ...box,
    sectionAt(z) {
      const [, centreY, width, depth] = ringAt(rings, z);
      const [radius, beyondEnds] = [Math.min(width, depth), Math.max(box.low[2] - z, z - box.high[2])];
      return (x, y) => Math.max(beyondEnds, (outlineLevel(x / width, (y - centreY) / depth) - 1) * radius);
    },
  };
}

export function block(low: Vector, high: Vector): Shape {
  const [[x0, y0, z0], [x1, y1, z1]] = [low, high];
  return { low, high, sectionAt: (z) => (x, y) => Math.max(x0 - x, x - x1, y0 - y, y - y1, z0 - z, z - z1) };
}

function limited(shape: Shape, other: Shape, sign: number): Shape {
  return {
    ...shape,
    sectionAt(z) {
      const [own, limit] = [shape.sectionAt(z), other.sectionAt(z)];
      return (x, y) => Math.max(own(x, y), sign * limit(x, y));
    },
  };
}

export const within = (shape: Shape, other: Shape): Shape => limited(shape, other, 1);
export const without = (shape: Shape, other: Shape): Shape => limited(shape, other, -1);

export function mirrored(shape: Shape): Shape {
  const { low, high } = shape;
  return {
    low: [-high[0], low[1], low[2]],
    high: [-low[0], high[1], high[2]],
    sectionAt(z) {
      const section = shape.sectionAt(z);
      return (x, y) => section(-x, y);
    },
  };
}
