import type { Vector } from '../../../dicom/geometry.js';
import type { Pose } from './pose.js';

export type Range = readonly [from: number, to: number];

/** Millimetres from a model's origin: medial, superior, anterior. */
export interface Landmarks {
  bone: Vector[];
  /** Places that hold no bone. A part of the body that has bone everywhere fails on these. */
  soft: Vector[];
}

/** A part of an adult's skeleton, as the places where bone is and is not. */
export interface Model extends Landmarks {
  /** A place in bone, from which the search starts. */
  anchor: Vector;
  /** Fewer and safer landmarks, for the search to begin with. Without them it takes all. */
  outline?: Landmarks;
  /** Landmarks beyond a hinge, as they lie when it is straight. */
  hinged?: Landmarks;
  /** What anatomy allows, widened by the 15 degrees that a patient may lie askew. */
  limits: Record<'yaw' | 'upward' | 'tilt' | 'size', Range> & { bend?: Range };
  /** The step between the orientations that the search tries first. */
  coarseDegrees: number;
  /** How far from its landmark a bone may lie before the landmark counts against the fit: people differ. */
  toleranceMm: number;
  /** What a soft landmark is worth beside one in bone. */
  softWeight: number;
  /** For a part that scans often cut short: a miss costs this much more, so that half of it in the right place beats all of it in a wrong one. */
  missCost?: number;
  /** In a thin limb, air is evidence. Elsewhere it says nothing, since crops are often padded with air. */
  isThin?: boolean;
}

export interface Fit {
  pose: Pose;
  /** Landmarks that are as they should be, less those that are not. */
  score: number;
  /** What the search makes as high as it can: the score, less the cost of the misses. */
  merit: number;
  /** The score as a share of the most that the imaged landmarks could give. */
  match: number;
}
