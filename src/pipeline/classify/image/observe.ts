import type { Kernel } from '../../../scase/types.js';
import type { Anatomy } from '../header/anatomy.js';
import { regionOf } from './anatomy.js';
import { stepsToBone } from '../../../imaging/volume/bone-map.js';
import { spread } from '../../../common/statistics.js';
import { findJoints } from '../../../imaging/anatomy/joints/joints.js';
import { metalCores } from '../../../imaging/anatomy/joints/metal.js';
import { findRods, type PhantomsSight } from '../../../imaging/anatomy/rods/rods.js';
import type { Scan } from '../../../imaging/volume/scan.js';
import { judgeSharpness, type Picture } from '../../../imaging/sharpness.js';
import { chooseShoulders, isRecognised, prosthesisSight, SCAPULA, shouldersSight } from './shoulders.js';
import type { ProsthesisSight, ShouldersSight } from './shoulders.js';
import { sight, type Sight } from '../../../imaging/observation.js';
import type { Volume } from '../../../imaging/volume/volume.js';

const TEXTURE_SLICES = 5;

/** All that the pixels show. */
export interface Sights {
  anatomy: Sight<Anatomy>;
  shoulders: ShouldersSight;
  kernel: Sight<Kernel>;
  prosthesis: ProsthesisSight;
  phantoms: PhantomsSight;
}

async function sharpnessOf(scan: Scan): Promise<Sight<Kernel>> {
  const pictures: Picture[] = [];
  for (const index of spread(scan.planes.length, TEXTURE_SLICES))
    pictures.push({ values: await scan.read(index), columns: scan.columns });
  return judgeSharpness(pictures, Math.max(...scan.planes[0]!.spacing));
}

/** `volume` is the scan, reduced. */
export async function examinePixels(scan: Scan, volume: Volume): Promise<Sights> {
  const steps = stepsToBone(volume);
  const kernel = await sharpnessOf(scan);
  if (!steps.includes(0)) {
    const none = sight<never>(null, false, 'The image shows no bone.');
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
  const strayMm = (mayHaveMissed && metalCores(volume, 1)[0]?.thicknessMm) || 0;
  return {
    anatomy,
    shoulders: shouldersSight(joints, doubt),
    kernel,
    prosthesis: prosthesisSight(joints, strayMm),
    phantoms: findRods(volume),
  };
}
