import { distance } from '../../../dicom/geometry.js';
import type { Fitter } from '../models/fitter.js';
import type { Fit } from '../models/model.js';
import { placed } from '../models/pose.js';
import { SCAPULA } from '../models/scapula.js';
import { scorerOf } from '../models/score.js';
import { rivalsOf, type Part } from '../regions/parts.js';
import { marginsOf, showsLowerTip, type Margins } from './coverage.js';
import { denseMatterAt, type DenseMatter } from './dense-matter.js';
import { findHumeralHead, isDislocated, type HumeralHead } from './head.js';
import { surroundingsOf, type Surroundings } from './surroundings.js';

/** Less than this is no scapula, however much of it the image cuts off. Hips, spines and knees stay below it. */
const LEAST = { score: 40, match: 0.58 };
/** Two fits nearer than this are of one scapula. */
const SAME_JOINT_MM = 120;
/** Metal of this volume casts streaks that are as dark as air. */
const STREAKING_ML = 0.3;

/** A place that is, or may be, a shoulder. The pose's origin is the glenoid. */
export interface Joint extends Fit {
  head: HumeralHead;
  /** The score of the best scapula of the other side at the same place, as a share of this one's. */
  mirrorShare: number;
  /** What else was recognised at this place. */
  rivals: Part[];
  surroundings: Surroundings;
  margins: Margins;
  lowerTip: boolean;
  dense: DenseMatter;
}

/** A dislocated head lies where the model has muscle, which is not the scapula's fault. */
function besideHead({ map }: Fitter, fit: Fit, head: HumeralHead): Fit {
  if (!isDislocated(head)) return fit;
  const soft = SCAPULA.soft.filter((point) => distance(placed(fit.pose, point), head.centre) > head.radiusMm + 5);
  return scorerOf(map, { ...SCAPULA, soft })(fit.pose);
}

/** The places that a scapula fits best, the best first. */
export function findJoints(fitter: Fitter): Joint[] {
  const { volume } = fitter.map;
  const fits = fitter.fits(SCAPULA);
  const joints: Joint[] = [];
  for (const fit of fits) {
    const { pose } = fit;
    const isNear = (other: Fit): boolean => distance(other.pose.origin, pose.origin) < SAME_JOINT_MM;
    if (fit.score < LEAST.score || fit.match < LEAST.match || joints.some(isNear)) continue;
    const head = findHumeralHead(volume, pose);
    const mirror = fits.find((other) => other.pose.side !== pose.side && isNear(other));
    const dense = denseMatterAt(volume, pose, head);
    joints.push({
      ...besideHead(fitter, fit, head),
      head,
      dense,
      mirrorShare: (mirror?.score ?? 0) / fit.score,
      rivals: rivalsOf(fitter, fit),
      surroundings: surroundingsOf(volume, pose, head),
      margins: marginsOf(volume, head, pose, dense.metalMl > STREAKING_ML),
      lowerTip: showsLowerTip(volume, pose),
    });
  }
  return joints;
}
