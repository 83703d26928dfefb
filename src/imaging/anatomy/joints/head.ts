import { add, distance } from '../../../dicom/geometry.js';
import { BONE_HU } from '../../volume/hounsfield.js';
import type { Volume } from '../../volume/volume.js';
import { placed, type Pose } from '../models/pose.js';
import { HEAD, NECK } from '../models/scapula.js';
import { fitBall, type Ball, type BoneBall } from './ball.js';
import { likelyCentres } from './votes.js';

const HEAD_RADIUS_MM = 23;
/** A worn or high-riding head lies this near its place, and a dislocated one this near. */
const [IN_JOINT_MM, OUT_OF_JOINT_MM] = [16, 52];
/** Below this a ball is a guess. Away from its place it has to be rounder, since ribs, coracoid and screws curve too. */
const [MIN_ROUNDNESS, ROUNDER_AWAY] = [0.33, 0.1];
const CANDIDATES = 8;
/** The pieces of a broken head still hold this much bone. */
const MIN_BONE_ML = 5;

export interface HumeralHead extends Ball {
  /** `ball`: round, in the joint or out of it. `bone`: no ball, but bone or metal lies in its place. */
  seenAs: 'ball' | 'bone' | 'nothing';
  /** From its place against the glenoid. */
  displacedMm: number;
}

/** Where the scapula says that the head should be. */
export const placeOfHead = (pose: Pose): Ball => ({ centre: placed(pose, HEAD), radiusMm: HEAD_RADIUS_MM * pose.size });

export function findHumeralHead(volume: Volume, pose: Pose): HumeralHead {
  const place = placeOfHead(pose);
  const off = ({ centre }: Ball): number => distance(centre, place.centre);
  const meritOf = (ball: BoneBall): number => ball.roundness - (off(ball) > IN_JOINT_MM ? ROUNDER_AWAY : 0);
  const around = volume.around(place.centre, OUT_OF_JOINT_MM + 1.5 * HEAD_RADIUS_MM);
  const [ball] = [place.centre, ...likelyCentres(around, CANDIDATES)]
    .map((start) => fitBall(volume, start))
    .filter((each) => off(each) <= OUT_OF_JOINT_MM && meritOf(each) >= MIN_ROUNDNESS)
    // No head lies in the scapula's neck.
    .filter(({ centre, radiusMm }) => distance(centre, placed(pose, NECK)) > 0.7 * radiusMm)
    .sort((a, b) => meritOf(b) - meritOf(a));
  if (ball) return { centre: ball.centre, radiusMm: ball.radiusMm, seenAs: 'ball', displacedMm: off(ball) };

  const lateral = placed(pose, add(HEAD, [-6, 0, 0]));
  const bone = volume.indicesIn(lateral, place.radiusMm).filter((at) => volume.values[at]! >= BONE_HU);
  return { ...place, seenAs: volume.millilitresOf(bone.length) >= MIN_BONE_ML ? 'bone' : 'nothing', displacedMm: 0 };
}

export const isDislocated = ({ displacedMm }: HumeralHead): boolean => displacedMm > IN_JOINT_MM;
