// What lies around a shoulder, and around no other joint.
import { add, distance, scale, type Vector } from '../../../dicom/geometry.js';
import { BONE_HU, DARKEST_LUNG_HU } from '../../volume/hounsfield.js';
import type { Volume } from '../../volume/volume.js';
import { placed, type Pose } from '../models/pose.js';
import { CHEST, CLAVICLE } from '../models/scapula.js';
import type { Ball } from './ball.js';
import { directions } from './directions.js';

export type Neighbour = 'lung' | 'ribs' | 'clavicle' | 'shaft';

/** A neighbour whose place was not imaged is in neither list. */
export interface Surroundings {
  seen: Neighbour[];
  missing: Neighbour[];
}

/** A neighbour is missing only if this share of its place lies in the imaged body. */
const IMAGED_SHARE = 0.85;
const LUNG_HU = -500;
const CORTEX_HU = 450;
/** From the head's centre: beyond its neck. */
const SHAFT_MM = 58;
const RAYS = directions(400);

/** Whether some values hold enough of a kind, or null where too few of them were imaged to say no. */
function holds(values: number[], isKind: (value: number) => boolean, share: number): boolean | null {
  const imaged = values.filter((value) => value >= DARKEST_LUNG_HU);
  if (imaged.filter(isKind).length >= share * values.length) return true;
  return imaged.length >= IMAGED_SHARE * values.length ? false : null;
}

export function surroundingsOf(volume: Volume, pose: Pose, head: Ball): Surroundings {
  const filling = (point: Vector, radiusMm: number): number[] => {
    const centre = placed(pose, point);
    return [0.4, 0.7, 1].flatMap((share) =>
      RAYS.map((ray) => volume.nearest(...add(centre, scale(ray, share * radiusMm)))),
    );
  };
  const beyondHead = RAYS.map((ray) => add(head.centre, scale(ray, SHAFT_MM)))
    .filter((point) => distance(point, pose.origin) > SHAFT_MM)
    .map((point) => volume.nearest(...point));
  const chest = filling(CHEST, 42);
  const isBone = (value: number): boolean => value >= BONE_HU;
  const found: [Neighbour, boolean | null][] = [
    ['lung', holds(chest, (value) => value <= LUNG_HU, 0.04)],
    ['ribs', holds(chest, isBone, 0.01)],
    ['clavicle', holds(filling(CLAVICLE, 20), isBone, 0.03)],
    ['shaft', holds(beyondHead, (value) => value >= CORTEX_HU, 0.008)],
  ];
  const those = (state: boolean): Neighbour[] => found.flatMap(([name, is]) => (is === state ? name : []));
  return { seen: those(true), missing: those(false) };
}
