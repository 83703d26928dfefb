import { spread } from '../../../common/statistics.js';
import { findJoints } from '../../../imaging/anatomy/joints/joints.js';
import { metalCores } from '../../../imaging/anatomy/joints/metal.js';
import { findRods, type PhantomsObservation } from '../../../imaging/anatomy/rods/rods.js';
import { observed, type Observation } from '../../../imaging/observation.js';
import { judgeSharpness, type Picture } from '../../../imaging/sharpness.js';
import { stepsToBone } from '../../../imaging/volume/bone-map.js';
import type { Scan } from '../../../imaging/volume/scan.js';
import type { Volume } from '../../../imaging/volume/volume.js';
import type { Kernel } from '../../../scase/types.js';
import type { Anatomy } from '../header/anatomy.js';
import { regionOf } from './anatomy.js';
import {
  chooseShoulders,
  isRecognised,
  observeProsthesis,
  observeShoulders,
  SCAPULA,
  type ProsthesisObservation,
  type ShouldersObservation,
} from './shoulders.js';

const TEXTURE_SLICES = 5;

/** All that the pixels show. */
export interface Observations {
  anatomy: Observation<Anatomy>;
  shoulders: ShouldersObservation;
  kernel: Observation<Kernel>;
  prosthesis: ProsthesisObservation;
  phantoms: PhantomsObservation;
}

async function sharpnessOf(scan: Scan): Promise<Observation<Kernel>> {
  const pictures: Picture[] = [];
  for (const index of spread(scan.planes.length, TEXTURE_SLICES))
    pictures.push({ values: await scan.read(index), columns: scan.columns });
  return judgeSharpness(pictures, Math.max(...scan.planes[0]!.spacing));
}

/** `volume` is the scan, reduced. */
export async function observeImage(scan: Scan, volume: Volume): Promise<Observations> {
  const steps = stepsToBone(volume);
  const kernel = await sharpnessOf(scan);
  if (!steps.includes(0)) {
    const none = observed<never>(null, false, 'The image shows no bone.');
    return {
      anatomy: none,
      shoulders: { ...none, heads: [] },
      kernel,
      prosthesis: { ...none, hardware: false },
      phantoms: { ...none, rods: [] },
    };
  }
  const joints = chooseShoulders(findJoints(volume, steps, SCAPULA.possible.score));
  const { anatomy, doubt } = regionOf(volume, steps, joints);
  const mayHaveMissed = doubt !== null || !joints.every(isRecognised) || (joints.length === 0 && !anatomy.strong);
  const unplacedMm = (mayHaveMissed && metalCores(volume, 1)[0]?.thicknessMm) || 0;
  return {
    anatomy,
    shoulders: observeShoulders(joints, doubt),
    kernel,
    prosthesis: observeProsthesis(joints, unplacedMm),
    phantoms: findRods(volume),
  };
}
