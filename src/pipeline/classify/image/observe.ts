import { spread } from '../../../common/statistics.js';
import { findJoints } from '../../../imaging/anatomy/joints/joints.js';
import { Fitter } from '../../../imaging/anatomy/models/fitter.js';
import { findLungs } from '../../../imaging/anatomy/regions/lungs.js';
import { liesOnItsSide } from '../../../imaging/anatomy/regions/roll.js';
import { findRods, type PhantomsObservation } from '../../../imaging/anatomy/rods/rods.js';
import { undecided, type Observation } from '../../../imaging/observation.js';
import { judgeSharpness, type Picture } from '../../../imaging/sharpness.js';
import { boneMapOf, Matter } from '../../../imaging/volume/bone-map.js';
import type { Scan } from '../../../imaging/volume/scan.js';
import type { Volume } from '../../../imaging/volume/volume.js';
import type { Anatomy, Kernel, Sides } from '../../../scase/types.js';
import { CHEST_ML, regionOf } from './anatomy.js';
import { observeProsthesis } from './prosthesis.js';
import { judgeJoints, observeShoulders, type ShouldersObservation } from './shoulders.js';

const TEXTURE_SLICES = 5;
const ROLLED = 'The patient lies on one side, which the header does not say, so left and right may be mistaken.';

/** All that the pixels show. */
export interface Observations {
  anatomy: Observation<Anatomy>;
  shoulders: ShouldersObservation;
  kernel: Observation<Kernel>;
  prosthesis: Observation<Sides>;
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
  const map = boneMapOf(volume);
  const kernel = await sharpnessOf(scan);
  if (!map.matter.includes(Matter.Bone)) {
    const none = undecided<never>(null, [], 'The image shows no bone.');
    return {
      anatomy: none,
      shoulders: { ...none, heads: [] },
      kernel,
      prosthesis: none,
      phantoms: { ...none, rods: [] },
    };
  }
  const fitter = new Fitter(map);
  const joints = judgeJoints(findJoints(fitter), () => findLungs(map).ml >= CHEST_ML);
  const { anatomy, missed } = regionOf(fitter, joints);
  const isRolled = joints.some(({ head }) => liesOnItsSide(volume, head.centre[2]));
  return {
    anatomy,
    shoulders: isRolled ? { ...undecided<Sides>(null, [], ROLLED), heads: [] } : observeShoulders(joints, missed),
    kernel,
    prosthesis: observeProsthesis(joints),
    phantoms: findRods(volume),
  };
}
