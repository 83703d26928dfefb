import { between } from '../../common/statistics.js';
import { distance, type Vector } from '../../dicom/geometry.js';
import { fromGlenoid, type Girdle } from '../anatomy/joints/girdle.js';
import { HUMERUS_MM } from '../anatomy/joints/humerus.js';
import { scapulaOf } from '../anatomy/models/scapula-places.js';
import { TISSUE_HU } from '../volume/hounsfield.js';
import { OUTSIDE, type Volume } from '../volume/volume.js';

/** Along the patient's axes. */
export type Box = [low: Vector, high: Vector];

/** Room for what the model does not know of a scapula, for the deltoid, and for the epicondyles. */
const MARGIN_MM = { scapula: 25, head: 55, shaft: 50, bone: 15 };
/** A shaft whose axis runs this far outside the image may still show its cortex. */
const GRAZING_MM = 20;
const CORTEX_HU = 400;

const cube = (centre: Vector, mm: number): Vector[] => [-mm, mm].map((by) => centre.map((at) => at + by) as Vector);

/** Where the shaft could not be followed, any bone that lies beyond the glenoid and within its reach may be it. */
function boneInReach(volume: Volume, { pose, head, humerus }: Girdle): Vector[] {
  const { values, size } = volume;
  const last = humerus.seen.at(-1)!;
  const reachMm = HUMERUS_MM.end - distance(head.centre, last);
  const steps = [3, -3, 3 * size[0], -3 * size[0]];
  // A table or a rest is as dense, but lies in air.
  const isInFlesh = (at: number): boolean =>
    steps.every((step) => !between(values[at + step] ?? OUTSIDE, [OUTSIDE + 1, TISSUE_HU]));
  const bone: Vector[] = [];
  for (let at = 0; at < values.length; at++) {
    if (values[at]! < CORTEX_HU || !isInFlesh(at)) continue;
    const point = volume.pointOf(at);
    if (fromGlenoid(pose, point)[0] < 0 && distance(point, last) <= reachMm) bone.push(point);
  }
  return bone;
}

/** The box around a scapula and as much of its humerus as the volume holds. It may reach beyond the volume. */
export function boxAround(volume: Volume, girdle: Girdle): Box {
  const { pose, head, humerus } = girdle;
  const isImaged = (point: Vector): boolean =>
    volume.indicesIn(point, GRAZING_MM).some((at) => volume.values[at] !== OUTSIDE);
  const isUnseen = humerus.isLost || humerus.seen.length === 1;
  const points = [
    ...scapulaOf(pose).flatMap((point) => cube(point, MARGIN_MM.scapula)),
    ...cube(head.centre, MARGIN_MM.head),
    ...[...humerus.seen, ...humerus.beyond.filter(isImaged)].flatMap((point) => cube(point, MARGIN_MM.shaft)),
    ...(isUnseen ? boneInReach(volume, girdle).flatMap((point) => cube(point, MARGIN_MM.bone)) : []),
  ];
  const extreme = (pick: (...values: number[]) => number): Vector =>
    [0, 1, 2].map((axis) => points.reduce((most, point) => pick(most, point[axis]!), head.centre[axis]!)) as Vector;
  return [extreme(Math.min), extreme(Math.max)];
}
