import { distance } from '../../../dicom/geometry.js';
import type { Volume } from '../../volume/volume.js';
import { fitBall, type Ball } from './ball.js';
import { marginsOf, showsLowerTip, type Margins } from './coverage.js';
import { metalCores, metalIn, type Metal } from './metal.js';
import { placed, type Pose } from './pose.js';
import { AXILLA, BONE, HEAD, NECK } from './scapula-model.js';
import { fitScapulae, type ScapulaFit, type Seed } from './scapula.js';
import { likelyCentres } from './votes.js';

const BALLS = 14;
/** A whole body has many more vertebrae and joints to outvote its shoulders. */
const MORE_BALLS_PER_MM = 1 / 25;
const CORES = 6;
const MIN_CORE_MM = 6;
const CARTILAGE_MM = 3;
/** From metal to the glenoid: a glenosphere sits on it, a head's cap near it, and a stem's top further out. */
const METAL_REACHES_MM = [6, 20, 34];
const HEAD_RADIUS_MM = 24;
/** Below this a ball is a guess, and the scapula says better where the head is. */
const MIN_ROUNDNESS = 0.33;
/** Two fits nearer than this are of one scapula. */
const SAME_JOINT_MM = 120;
/** A plate lies on the head; the axillary vein, which may hold contrast as dense as metal, passes further out. */
const AROUND = { head: 5, neck: 15, acromion: 8, axilla: 45 };
/** When the axillary vein is full of contrast, its branches leave specks of this size around the joint. */
const SPECK_ML = 0.3;

/** A place that is, or may be, a shoulder. */
export interface Joint extends ScapulaFit {
  head: Ball;
  /** Null where no ball of bone fits the head. */
  roundness: number | null;
  /** The score of the best scapula of the other side, at the same place. */
  mirrorScore: number;
  margins: Margins;
  lowerTip: boolean;
  metal: Metal;
}

function seedsIn(volume: Volume): (Seed & { ball?: Ball & { roundness: number } })[] {
  const count = Math.max(BALLS, Math.round(volume.size[2] * volume.voxelMm * MORE_BALLS_PER_MM));
  const balls = likelyCentres(volume, count).map((start) => fitBall(volume, start));
  return [
    ...balls.map((ball) => ({ ball, centre: ball.centre, reachesMm: [ball.radiusMm + CARTILAGE_MM] })),
    ...metalCores(volume, CORES)
      .filter(({ thicknessMm }) => thicknessMm >= MIN_CORE_MM)
      .map(({ centre }) => ({ centre, reachesMm: METAL_REACHES_MM })),
  ];
}

function metalAt(volume: Volume, head: Ball, pose: Pose): Metal {
  const metal = metalIn(volume, [
    { ...head, radiusMm: head.radiusMm + AROUND.head },
    { centre: placed(pose, NECK), radiusMm: AROUND.neck },
    ...BONE.acromion.map((point) => ({ centre: placed(pose, point), radiusMm: AROUND.acromion })),
  ]);
  if (metal.ml === 0 || metal.ml > SPECK_ML) return metal;
  const isContrast = metalIn(volume, [{ centre: placed(pose, AXILLA), radiusMm: AROUND.axilla }]).ml > 10 * metal.ml;
  return isContrast ? { ml: 0, thicknessMm: 0 } : metal;
}

/** The places that a scapula fits best, the best first. */
export function findJoints(volume: Volume, steps: Uint8Array, minScore: number): Joint[] {
  const seeds = seedsIn(volume);
  const fits = seeds.map((seed) => fitScapulae(volume, steps, seed)).sort(([a], [b]) => b.score - a.score);
  const joints: Joint[] = [];
  for (const [fit] of fits) {
    const { pose } = fit;
    const isNear = (other: ScapulaFit, mm: number): boolean => distance(other.pose.glenoid, pose.glenoid) < mm;
    if (fit.score < minScore || joints.some((joint) => isNear(joint, SAME_JOINT_MM))) continue;
    const expected = { centre: placed(pose, HEAD), radiusMm: HEAD_RADIUS_MM * pose.size };
    const [ball] = [...seeds.flatMap(({ ball }) => ball ?? []), fitBall(volume, expected.centre)]
      .filter(({ centre, roundness }) => roundness >= MIN_ROUNDNESS && distance(centre, expected.centre) < 15)
      .sort((a, b) => b.roundness - a.roundness);
    const head = ball ? { centre: ball.centre, radiusMm: ball.radiusMm } : expected;
    // Where the head is known, a rival must put its head there too.
    const isRival = (other: ScapulaFit): boolean =>
      ball ? distance(placed(other.pose, HEAD), ball.centre) < HEAD_RADIUS_MM : isNear(other, SAME_JOINT_MM / 2);
    const mirrors = fits.flat().filter((other) => other.pose.side !== pose.side && isRival(other));
    const metal = metalAt(volume, head, pose);
    joints.push({
      ...fit,
      head,
      roundness: ball?.roundness ?? null,
      mirrorScore: Math.max(0, ...mirrors.map(({ score }) => score)),
      margins: marginsOf(volume, head, pose, metal.ml > SPECK_ML),
      lowerTip: showsLowerTip(volume, pose),
      metal,
    });
  }
  return joints;
}
