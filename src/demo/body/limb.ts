// The left shoulder girdle and arm, hanging by the side. The humeral head is centred at z = 0.
import type { Vector } from '../../dicom/geometry.js';
import { Hounsfield, longBone, shelled, spongyBone, tissue, type Part } from './part.js';
import { ellipsoid, plate, sphere, tube, within, without, type Shape } from './shapes.js';

export const HUMERAL_HEAD: Vector = [170, 5, 0];
export const ELBOW: Vector = [212, 20, -298];
const HEAD_RADIUS = 24;
const JOINT_SPACE = 3.5;

/** The deltoid, upper arm and forearm, `depth` millimetres under the skin. */
export function arm(depth: number): Shape[] {
  return [
    ellipsoid([174, 10, -22], [56 - depth, 62 - depth, 76 - depth]),
    ...tube([184, 8, -60, 50 - depth], [200, 12, -190, 46 - depth], [212, 14, -298, 40 - depth]),
    ...tube([212, 14, -298, 40 - depth], [218, 10, -360, 42 - depth], [230, 4, -540, 27 - depth]),
  ];
}

/** The muscles that join the arm to the neck, the chest and the back. */
export function girdle(depth: number): Shape[] {
  return [
    ...tube([50, 24, 36, 44 - depth], [166, 12, 14, 45 - depth]),
    ...tube([70, -30, -25, 52 - depth], [164, -4, -12, 46 - depth]),
    ...tube([80, 64, -20, 48 - depth], [166, 28, -10, 48 - depth]),
  ];
}

export const armpit = (): Part => tissue(Hounsfield.Fat, ellipsoid([140, -6, -58], [15, 30, 42]));

/** The blade lies about 35 degrees from the coronal plane, and the glenoid faces along it. */
export function scapula(): Part[] {
  const neck: Vector = [134, 31, 0];
  const upperAngle: Vector = [80, 66, 32];
  const spineRoot: Vector = [68, 86, 2];
  const lowerAngle: Vector = [90, 98, -118];
  const belowGlenoid: Vector = [138, 29, -20];
  const spineBend: Vector = [150, 52, 27];
  const acromialAngle: Vector = [184, 33, 33];
  const acromionTip: Vector = [176, -8, 36];
  const clavicleFacet: Vector = [158, 20, 38];

  const socket = sphere(HUMERAL_HEAD, HEAD_RADIUS + JOINT_SPACE);
  const glenoid = without(ellipsoid([148, 20, 0], [14.5, 14.5, 19.5]), socket);
  const blade = [
    plate(neck, upperAngle, spineRoot, 3),
    plate(neck, spineRoot, lowerAngle, 3),
    plate(neck, lowerAngle, belowGlenoid, 3),
    ...tube([...upperAngle, 2.5], [...spineRoot, 3], [...lowerAngle, 4]),
    ...tube([142, 25, -12, 7], [...belowGlenoid, 6.5], [...lowerAngle, 4]),
  ];
  const spine = [
    plate(neck, spineRoot, spineBend, 4),
    ...tube([...spineRoot, 3], [112, 73, 16, 5], [...spineBend, 5.5], [...acromialAngle, 4.5]),
  ];
  const acromion = [
    plate(spineBend, acromialAngle, clavicleFacet, 8),
    plate(acromialAngle, acromionTip, clavicleFacet, 8),
    ...tube([...acromialAngle, 4.5], [...acromionTip, 4]),
  ];
  const coracoid = tube([138, 20, 12, 7], [133, 2, 23, 6], [146, -22, 15, 5]);
  const neckBone = tube([140, 26, 0, 9.5], [124, 39, 0, 4]);
  return [spongyBone(glenoid, ...neckBone, ...blade, ...spine, ...acromion, ...coracoid)];
}

export function clavicle(): Part {
  const curve = tube([22, -42, 22, 10], [58, -38, 28, 6.5], [96, -14, 36, 6], [128, 4, 41, 6], [156, 3, 41, 6]);
  return shelled(Hounsfield.Cortex, 2, Hounsfield.Spongy, curve);
}

export function armBones(): Part[] {
  const greaterTubercle = ellipsoid([183, -1, -6], [14, 17, 19]);
  const lesserTubercle = ellipsoid([171, -15, -9], [9, 9, 12]);
  const surgicalNeck = tube([174, 4, -10, 20], [179, 5, -50, 12.5]);
  const condyles = [
    ...tube([200, 18, -299, 12], [211, 18, -298, 9], [224, 16, -297, 11]),
    ...tube([207, 19, -250, 10], [195, 21, -280, 7], [185, 22, -288, 6]),
    ...tube([208, 19, -250, 10], [224, 20, -278, 7], [233, 19, -289, 6]),
  ];
  const notch = ellipsoid([204, 18, -299], [40, 14, 14]);
  const olecranon = tube([205, 35, -290, 9], [204, 32, -310, 12], [204, 19, -319, 11], [206, 27, -345, 8.5]);
  const radialHead = [ellipsoid([225, 15, -316], [11, 11, 6]), ...tube([225, 15, -320, 7], [224, 13, -345, 7])];
  return [
    tissue(Hounsfield.Cartilage, sphere(HUMERAL_HEAD, HEAD_RADIUS + 1.5)),
    longBone(4, ...tube([178, 5, -40, 12.5], [191, 11, -140, 11], [207, 19, -258, 10])),
    longBone(3.2, ...tube([206, 27, -338, 8.5], [218, 12, -535, 6]), ...tube([224, 13, -338, 7], [240, 2, -535, 8])),
    spongyBone(sphere(HUMERAL_HEAD, HEAD_RADIUS), greaterTubercle, lesserTubercle, ...surgicalNeck),
    spongyBone(...condyles),
    spongyBone(...olecranon.map((shape) => without(shape, notch))),
    spongyBone(...radialHead),
  ];
}

/** An anatomic implant: a metal cap that faces the glenoid, on a stem down the shaft. */
export function prosthesis(): Part {
  const towardsGlenoid = sphere([110, 45, 62], 95);
  const cap = within(sphere(HUMERAL_HEAD, HEAD_RADIUS + 0.5), towardsGlenoid);
  return tissue(Hounsfield.Metal, cap, ...tube([168, 6, 2, 8], [176, 4, -22, 8], [188, 9.5, -118, 4.5]));
}
