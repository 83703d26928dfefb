import { add, scale, type Vector } from '../../../dicom/geometry.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';
import { directions } from './directions.js';

export interface Ball {
  centre: Vector;
  radiusMm: number;
}

export interface BoneBall extends Ball {
  /** The share of all directions in which a bone surface lies on the sphere. */
  roundness: number;
}

const [MIN_RADIUS_MM, MAX_RADIUS_MM] = [17, 30];
const RAYS = directions(160);
/** The least fall across a cortex, as partial volume leaves it in osteoporotic bone. */
const MIN_FALL_HU = 50;
const MIN_CORTEX_HU = 100;
const ON_SPHERE_MM = 1.5;

/** The distance along a ray, near the sphere, at which bone falls most steeply into soft tissue; or null. */
function surfaceAlong(volume: Volume, { centre, radiusMm }: Ball, ray: Vector, reachMm: number): number | null {
  const profile: number[] = [];
  for (let r = radiusMm - reachMm - 2; r <= radiusMm + reachMm + 2; r++) {
    const value = volume.sample(centre[0] + ray[0] * r, centre[1] + ray[1] * r, centre[2] + ray[2] * r);
    if (value === OUTSIDE) return null;
    profile.push(Math.max(value, 20));
  }
  const fallAt = (n: number): number => profile[n - 1]! - profile[n + 1]!;
  let best = 0;
  for (let n = 2; n < profile.length - 2; n++) {
    const isPeak = fallAt(n) >= fallAt(n - 1) && fallAt(n) >= fallAt(n + 1);
    const isCortex =
      profile[n - 2]! - profile[n + 2]! >= MIN_FALL_HU && Math.max(profile[n - 2]!, profile[n - 1]!) >= MIN_CORTEX_HU;
    if (isPeak && isCortex && (best === 0 || Math.abs(n - reachMm - 2) < Math.abs(best - reachMm - 2))) best = n;
  }
  return best === 0 ? null : radiusMm - reachMm - 2 + best;
}

/** Moves and sizes a sphere to fit the bone surface around it, giving little weight to what lies off it. */
export function fitBall(volume: Volume, start: Vector): BoneBall {
  let ball: Ball = { centre: start, radiusMm: 23 };
  let misses: number[] = [];
  for (const reachMm of [7, 4, 3]) {
    const points = RAYS.flatMap((ray) => {
      const r = surfaceAlong(volume, ball, ray, reachMm);
      return r === null ? [] : [add(ball.centre, scale(ray, r))];
    });
    for (let round = 0; round < 12; round++) {
      const [x, y, z] = ball.centre;
      const move = [0, 0, 0, 0];
      let total = 1;
      misses = points.map((point) => {
        const r = Math.hypot(point[0] - x, point[1] - y, point[2] - z);
        const miss = r - ball.radiusMm;
        const weight = 1 / (1 + (miss / (reachMm / 2.5)) ** 2) ** 2;
        total += weight;
        for (let axis = 0; axis < 3; axis++)
          move[axis]! += (2 * weight * miss * (point[axis]! - ball.centre[axis]!)) / r;
        move[3]! += 0.7 * weight * miss;
        return miss;
      });
      ball = {
        centre: add(ball.centre, scale(move.slice(0, 3) as Vector, 1 / total)),
        radiusMm: Math.min(MAX_RADIUS_MM, Math.max(MIN_RADIUS_MM, ball.radiusMm + move[3]! / total)),
      };
    }
  }
  return { ...ball, roundness: misses.filter((miss) => Math.abs(miss) <= ON_SPHERE_MM).length / RAYS.length };
}
