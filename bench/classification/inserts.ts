// What the public scans lack, painted into them.
import { add, cross, distance, dot, scale, subtract, unit, type Vector } from '../../src/dicom/geometry.js';
import type { Head } from './patients.js';
import type { Random } from './random.js';

/** The value at a point of the source, given what was there. */
export type Insert = (x: number, y: number, z: number, value: number) => number;

type Solid = (point: Vector) => number;

const ball =
  (centre: Vector, radius: number): Solid =>
  (point) =>
    distance(point, centre) - radius;
const cut =
  (solid: Solid, through: Vector, keep: Vector): Solid =>
  (point) =>
    Math.max(solid(point), -dot(subtract(point, through), keep));

function pin(from: Vector, along: Vector, lengthMm: number, radius: number): Solid {
  return (point) => {
    const reach = Math.min(lengthMm, Math.max(0, dot(subtract(point, from), along)));
    return distance(point, add(from, scale(along, reach))) - radius;
  };
}

export const METALS = ['anatomic', 'stemless', 'reverse', 'plate', 'anchors'] as const;

function solidsOf(kind: (typeof METALS)[number], head: Head, random: Random): Solid[] {
  const [facing, shaft] = [unit(head.facing), unit(head.shaft)];
  const at = (medial: number, down = 0): Vector => add(head.centre, add(scale(facing, medial), scale(shaft, down)));
  const dome = unit(subtract(facing, scale(shaft, 0.6)));
  const cap = cut(ball(head.centre, random.within(21, 25)), add(head.centre, scale(dome, random.within(3, 7))), dome);
  const stem = pin(at(0, 8), shaft, random.within(60, 110), random.within(4.5, 7));
  const outward = unit(cross(shaft, cross(shaft, facing)));
  const surface = (down: number): Vector => add(at(0, down), scale(outward, 22 - down / 8));
  switch (kind) {
    case 'anatomic':
      return [cap, stem, pin(head.centre, dome, 8, 8)];
    case 'stemless':
      return [cap, pin(at(-8), dome, 14, 5)];
    case 'reverse':
      return [
        cut(ball(at(25), random.within(18, 21)), at(25), scale(facing, -1)),
        pin(at(25), facing, 25, 3.5),
        pin(at(-8, 18), shaft, 8, 14),
        pin(at(-6, 25), shaft, 80, 6),
      ];
    case 'plate':
      return [
        pin(surface(0), unit(subtract(surface(80), surface(0))), 80, 3.5),
        ...[0, 10, 40].map((down) => pin(surface(down), scale(outward, -1), 34, 2)),
      ];
    case 'anchors':
      return [-8, 2].map((down) => pin(surface(down), scale(outward, -1), 15, 2.7));
  }
}

/** Metal with its streaks, which fan out in the axial plane and fade with distance. */
export function metal(kind: (typeof METALS)[number], head: Head, random: Random): Insert {
  const solids = solidsOf(kind, head, random);
  const hu = random.pick([3071, 3071, 8000, 20_000]);
  const streakHu = kind === 'plate' || kind === 'anchors' ? 80 : random.within(150, 650);
  const waves = [2, 7, 19, 43].map((turns) => [turns, random.within(0, 6.3)]);
  const [cx, cy, cz] = head.centre;
  const [sx, sy, sz] = unit(head.shaft);
  const near = (x: number, y: number, z: number): boolean => {
    const [squared, along] = [x * x + y * y + z * z, x * sx + y * sy + z * sz];
    return squared < 55 ** 2 || (along > 0 && along < 130 && squared - along * along < 28 ** 2);
  };
  return (x, y, z, value) => {
    if (Math.abs(z - cz) > 130) return value;
    const aside = Math.sqrt((x - cx) ** 2 + (y - cy) ** 2);
    const isNear = near(x - cx, y - cy, z - cz);
    const share = isNear ? Math.min(1, 0.5 - Math.min(...solids.map((solid) => solid([x, y, z]))) / 1.2) : 0;
    if (share > 0) return hu === 3071 ? Math.min(hu, value + share * 9000) : value + share * hu;
    if (aside > 150) return value;
    const angle = Math.atan2(y - cy, x - cx);
    const pattern = waves.reduce((sum, [turns, phase]) => sum + Math.sin(turns * angle + phase + z / 9), 0) / 2;
    const fading = Math.exp(-Math.max(0, aside - 22) / 30) * (Math.abs(z - cz) < 24 ? 1 : 0.25);
    return Math.max(-1024, value + streakHu * pattern * fading);
  };
}

/** A curved slab with rods in it, as in slices/phantom-rods.i16, under a back that is at `backY`. */
export function phantom(centreX: number, backY: number, random: Random): Insert {
  const values = random.pick([
    [235, 114, 58, 177],
    [235, 114, 58, 177],
    [0, 75, 150],
    [100, 400, 800],
    [110, 230],
  ]);
  const [radius, pitch, base] = [random.within(5.5, 9), random.within(24, 32), random.within(-45, 5)];
  const halfWidth = (values.length * pitch) / 2 + 25;
  return (x, y, _z, value) => {
    const [across, depth] = [x - centreX, y - backY - 20 + (x - centreX) ** 2 / 1500];
    if (depth < -20) return value;
    if (Math.abs(across) > halfWidth || depth > 18 || depth < -17) return depth > 24 && depth < 27 ? 300 : -990;
    const index = Math.max(0, Math.min(values.length - 1, Math.floor(across / pitch + values.length / 2)));
    const off = Math.hypot(across - (index + 0.5 - values.length / 2) * pitch, depth) - radius;
    return base + (values[index] - base) * Math.min(1, Math.max(0, 0.5 - off / 1.5)) + 12 * random.normal();
  };
}
