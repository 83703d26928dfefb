import type { Joint } from '../../../imaging/anatomy/joints/joints.js';
import { findElbow, findOtherPart } from '../../../imaging/anatomy/regions/limbs.js';
import { findLungs } from '../../../imaging/anatomy/regions/lungs.js';
import { boneSections } from '../../../imaging/anatomy/regions/sections.js';
import { observed, type Observation } from '../../../imaging/observation.js';
import type { Volume } from '../../../imaging/volume/volume.js';
import type { Anatomy } from '../header/anatomy.js';
import {
  describeJoint,
  isComplete,
  isRecognised,
  isSurelyComplete,
  isSurelyCut,
  showsPlaceOfOther,
} from './shoulders.js';

/** Less may be a pocket of air. The bases that an abdomen or an elbow scan takes along lie between the two. */
const [SOME_LUNG_ML, CHEST_ML] = [60, 900];
/** The shoulders are level with the apices, so a scan that ends within the lungs ends below the acromion. */
const ABOVE_APEX_MM = 25;

export interface Region {
  anatomy: Observation<Anatomy>;
  /** Why a shoulder may have been missed, or null. */
  doubt: string | null;
}

function withoutShoulder(volume: Volume, steps: Uint8Array, joints: Joint[]): Region {
  const lungs = findLungs(volume, steps);
  const levels = boneSections(volume);
  const elbow = findElbow(levels);
  const top = volume.origin[2] + (volume.size[2] - 1) * volume.voxelMm;
  const passesApex = lungs.ml >= SOME_LUNG_ML && top - lungs.topZ! > ABOVE_APEX_MM;
  const settled = joints.every(isSurelyCut);
  const known = joints.some(isRecognised);
  const doubt =
    passesApex && !known ? 'The scan reaches above the lungs, where a shoulder may have been missed.' : null;

  if (elbow.strong) return { anatomy: { ...elbow, strong: settled && !doubt }, doubt };
  if (lungs.ml >= SOME_LUNG_ML) {
    const lung = `The image holds ${Math.round(lungs.ml / 10) * 10} ml of lung, and no complete shoulder.`;
    return { anatomy: observed('thorax', settled && !doubt && !elbow.value && lungs.ml >= CHEST_ML, lung), doubt };
  }
  if (known) return { anatomy: observed('other', false, 'The image holds only a part of a shoulder.'), doubt };
  const other = findOtherPart(levels);
  if (other) return { anatomy: observed('other', settled, other), doubt };
  return {
    anatomy: elbow.value ? elbow : observed('other', false, 'The image fits no part of the body that is known.'),
    doubt: 'The region is not recognised, so a shoulder is not ruled out.',
  };
}

/** What part of the body a volume shows, given the shoulders found in it. */
export function regionOf(volume: Volume, steps: Uint8Array, joints: Joint[]): Region {
  const complete = joints.filter(isComplete);
  const region: Region =
    complete.length > 0
      ? { anatomy: observed('shoulder', complete.some(isSurelyComplete), ...complete.map(describeJoint)), doubt: null }
      : withoutShoulder(volume, steps, joints);
  if (joints.length !== 1 || !showsPlaceOfOther(volume, joints[0]!)) return region;
  return {
    anatomy: { ...region.anatomy, strong: complete.some(isSurelyComplete) },
    doubt: 'The place of the other shoulder is in the image, but no scapula fits there.',
  };
}
