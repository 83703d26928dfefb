// Follows the shaft from the humeral head, whichever way the arm points.
import { add, cross, distance, dot, scale, subtract, unit, type Vector } from '../../../dicom/geometry.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';
import { scapulaOf } from '../models/scapula-places.js';
import { directions } from './directions.js';
import type { Joint } from './joints.js';

const STEP_MM = 5;
/** From the head's centre: where the tube begins, where it may flare into the elbow, and a tall adult's end. */
export const HUMERUS_MM = { shaft: 35, elbow: 200, end: 340 };
/** A shaft's cortex lies within `inside` of its axis, and no other bone at `clear`. */
const TUBE_MM = { inside: 18, clear: 25 };
const [SPOKES, MIN_SPOKES, MAX_CROWDED] = [8, 7, 3];
const CORTEX_HU = 220;
/** The scapula's lateral border is a rod of bone too, but thinner, and the model says where it is. */
const [MIN_RADIUS_MM, OFF_SCAPULA_MM] = [6, 20];
/** A fracture or a streak hides the tube for less than this. */
const GAP_MM = 30;
/** A line that points further inwards would follow the clavicle. */
const MAX_INWARD = 0.55;
const MIN_SIGHTINGS = 2;
/** How near to the edge of the image a tube can still be seen. */
const EDGE_MM = 25;
/** The cosine within which a ray looks ahead. */
const AHEAD = 0.8;
const WAYS = directions(700);

export interface Humerus {
  /** The head's centre, and the axis as far as the shaft was seen. */
  seen: Vector[];
  /** Straight on from there, to a full length. */
  beyond: Vector[];
  /** The trail ends inside the image and short of the elbow, so the rest may lie anywhere. */
  isLost: boolean;
}

function spokesAround(way: Vector): Vector[] {
  const u = unit(cross(way, Math.abs(way[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  const v = cross(way, u);
  return Array.from({ length: SPOKES }, (_, n) => (2 * Math.PI * n) / SPOKES).map((angle) =>
    add(scale(u, Math.cos(angle)), scale(v, Math.sin(angle))),
  );
}

/** The middle of the tube of bone that a point lies in, or null. */
function tubeAt(volume: Volume, [x, y, z]: Vector, spokes: Vector[]): Vector | null {
  let [misses, crowded, total] = [0, 0, 0];
  let middle: Vector = [x, y, z];
  for (const spoke of spokes) {
    const isBone = (mm: number): boolean =>
      volume.nearest(x + spoke[0] * mm, y + spoke[1] * mm, z + spoke[2] * mm) >= CORTEX_HU;
    let mm = TUBE_MM.inside;
    while (mm > 0 && !isBone(mm)) mm -= 1.5;
    if (mm <= 0 && ++misses > SPOKES - MIN_SPOKES) return null;
    if (isBone(TUBE_MM.clear) && ++crowded > MAX_CROWDED) return null;
    middle = add(middle, scale(spoke, (2 * mm) / SPOKES));
    total += mm;
  }
  return total >= MIN_RADIUS_MM * SPOKES ? middle : null;
}

/** The places along one way at which the tube shows. Each corrects the course. */
function trailOf(volume: Volume, centre: Vector, first: Vector, scapula: Vector[]): Vector[] {
  const trail: Vector[] = [];
  const spokes = spokesAround(first);
  let [way, point, gap] = [first, add(centre, scale(first, HUMERUS_MM.shaft)), 0];
  for (let mm = HUMERUS_MM.shaft; mm <= HUMERUS_MM.end && gap <= GAP_MM; mm += STEP_MM) {
    const tube = tubeAt(volume, point, spokes);
    const middle = tube && scapula.every((place) => distance(place, tube) > OFF_SCAPULA_MM) ? tube : null;
    gap = middle ? 0 : gap + STEP_MM;
    if (middle) {
      trail.push(middle);
      way = courseOf([centre, ...trail]);
    }
    point = add(middle ?? point, scale(way, STEP_MM));
  }
  return trail;
}

/** Over the last 80 mm or so, since the head lies beside the shaft's axis. */
const courseOf = (points: Vector[]): Vector => unit(subtract(points.at(-1)!, points.at(-17) ?? points[0]!));

export function followHumerus(volume: Volume, { head: { centre }, pose }: Pick<Joint, 'head' | 'pose'>): Humerus {
  const scapula = scapulaOf(pose);
  const inward = pose.side === 'left' ? -1 : 1;
  const isOutward = (way: Vector): boolean => way[0] * inward <= MAX_INWARD;
  const trail = WAYS.filter(isOutward)
    .map((way) => trailOf(volume, centre, way, scapula))
    .filter((each) => each.length >= MIN_SIGHTINGS && isOutward(unit(subtract(each.at(-1)!, centre))))
    .reduce((best, each) => (each.length > best.length ? each : best), []);
  const seen = [centre, ...trail];
  const [last, way] = [seen.at(-1)!, trail.length > 0 ? courseOf(seen) : null];
  const length = distance(centre, last);
  const reach = way ? EDGE_MM : HUMERUS_MM.shaft + EDGE_MM;
  // An arm often lies beside the edge of the field, which does not end it.
  const rays = directions(40).filter((ray) => !way || dot(ray, way) >= AHEAD);
  const isAtEdge = rays.some((ray) => volume.nearest(...add(last, scale(ray, reach))) === OUTSIDE);
  const beyond: Vector[] = [];
  for (let mm = STEP_MM; way && length + mm <= HUMERUS_MM.end; mm += STEP_MM) beyond.push(add(last, scale(way, mm)));
  return { seen, beyond, isLost: length < HUMERUS_MM.elbow && !isAtEdge };
}
