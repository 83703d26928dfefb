// Recognises the parts of the skeleton that a shoulder could be mistaken for.
import { distance, type Vector } from '../../../dicom/geometry.js';
import { ELBOW } from '../models/elbow.js';
import type { Fitter } from '../models/fitter.js';
import type { Fit, Model } from '../models/model.js';
import { HIP, KNEE, SPINE } from '../models/rivals.js';
import { isUnderSkin, standsAlone } from './arm.js';

export type Part = 'hip' | 'knee' | 'elbow' | 'spine';

/** From what score and match each is recognised, and how near its anchor must be to stand in for a glenoid. */
const PARTS: Record<Part, { model: Model; score: number; match: number; reachMm: number }> = {
  hip: { model: HIP, score: 24, match: 0.85, reachMm: 130 },
  knee: { model: KNEE, score: 22, match: 0.94, reachMm: 40 },
  elbow: { model: ELBOW, score: 45, match: 0.8, reachMm: 30 },
  spine: { model: SPINE, score: 32, match: 0.92, reachMm: 40 },
};
/** A rival has lost only by this share of the landmarks. */
const MIN_LEAD = 0.03;
/** An elbow that fits only this well is neither found nor ruled out. */
const POSSIBLE_ELBOW = { score: 38, match: 0.68 };

export interface PartFit extends Fit {
  part: Part;
  isRecognised: boolean;
}

/** The best fit of a part, if it is recognised or, for an elbow, possible. */
export function findPart(
  fitter: Fitter,
  part: Part,
  isWorthTrying: (seed: Vector) => boolean = () => true,
): PartFit | null {
  const { model, ...sure } = PARTS[part];
  const isElbow = part === 'elbow';
  const reaches = (fit: Fit, least: typeof POSSIBLE_ELBOW): boolean =>
    fit.score >= least.score && fit.match >= least.match && (!isElbow || standsAlone(fitter.map.volume, fit.pose));
  const fits = fitter.fits(model, (seed) => isWorthTrying(seed) && (!isElbow || isUnderSkin(fitter.map.volume, seed)));
  const fit = fits.find((each) => reaches(each, sure)) ?? fits.find((each) => isElbow && reaches(each, POSSIBLE_ELBOW));
  return fit ? { ...fit, part, isRecognised: reaches(fit, sure) } : null;
}

/** The parts that are recognised where a scapula is thought to be, and that fit no worse than it does. */
export const rivalsOf = (fitter: Fitter, { pose, match }: Fit): Part[] =>
  (Object.keys(PARTS) as Part[]).filter((part) => {
    const rival = findPart(fitter, part, (seed) => distance(seed, pose.origin) <= PARTS[part].reachMm);
    return rival?.isRecognised && rival.match > match - MIN_LEAD;
  });
