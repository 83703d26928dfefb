// A shoulder's small field may take in a cheek, an ear or one side of the jaw, and nothing that they are known by.
import { between } from '../../../common/statistics.js';
import { distance } from '../../../dicom/geometry.js';
import { TISSUE_HU } from '../../volume/hounsfield.js';
import { OUTSIDE, type Volume } from '../../volume/volume.js';
import { fromGlenoid, type Girdle } from '../joints/girdle.js';

/** No neck reaches so high above the glenoid without the jaw or the skull beside it. */
const HIGH = { upMm: 85, forwardMm: 15, medialMm: [15, 200] as const, ml: 2 };
/** Lower down, a jaw is bone with air to its side. A clavicle has air above it. The hyoid lies further in. */
const JAW = {
  upMm: -15,
  forwardMm: 70,
  medialMm: [60, 115] as const,
  hu: [400, 2000] as const,
  airWithinMm: 40,
  ml: 0.4,
};
/** The flesh of an arm. */
const ARM_MM = 60;
/** A rest or a cable is thinner than twice this. */
const FLESH_MM = 4;

export function showsHeadBeside(volume: Volume, { pose, humerus }: Girdle): boolean {
  const { values, size, voxelMm } = volume;
  const axis = [...humerus.seen, ...humerus.beyond];
  const steps = [1, -1, size[0], -size[0]].map((stride) => stride * Math.round(FLESH_MM / voxelMm));
  const outward = pose.side === 'left' ? 1 : -1;
  const meetsAir = (at: number, step: number): boolean => {
    for (let n = 1; n * voxelMm <= JAW.airWithinMm; n++)
      if (values[at + n * step]! < TISSUE_HU) return values[at + n * step] !== OUTSIDE;
    return false;
  };
  const isUnderCheek = (at: number): boolean => meetsAir(at, outward) && !meetsAir(at, size[0] * size[1]);
  // A vein full of contrast is thinner, or denser.
  const isSolid = (at: number): boolean => [0, size[0], -size[0]].every((step) => between(values[at + step]!, JAW.hu));
  let [high, jaw] = [0, 0];
  for (let at = values.length - 1; at >= 0; at--) {
    if (values[at]! < TISSUE_HU) continue;
    const point = volume.pointOf(at);
    const [medial, forward, up] = fromGlenoid(pose, point);
    if (up < JAW.upMm) break;
    const isHigh = up > HIGH.upMm && forward > HIGH.forwardMm && between(medial, HIGH.medialMm);
    const isJaw = forward > JAW.forwardMm && between(medial, JAW.medialMm) && isSolid(at) && isUnderCheek(at);
    if (!(isHigh || isJaw) || !steps.every((step) => values[at + step]! >= TISSUE_HU)) continue;
    if (axis.some((each) => distance(each, point) <= ARM_MM)) continue;
    [high, jaw] = [high + Number(isHigh), jaw + Number(isJaw)];
    if (volume.millilitresOf(high) >= HIGH.ml || volume.millilitresOf(jaw) >= JAW.ml) return true;
  }
  return false;
}
