import { percent } from '../../../common/statistics.js';
import type { Joint } from '../../../imaging/anatomy/joints/joints.js';
import { observed, type Observation } from '../../../imaging/observation.js';
import { TISSUE_HU } from '../../../imaging/volume/hounsfield.js';
import type { Volume } from '../../../imaging/volume/volume.js';
import { union } from '../../../scase/matching/sides.js';
import type { Shoulder, Sides } from '../../../scase/types.js';

/** A scapula is recognised from this much of the model. Spines, hips and knees reach the lower pair at best. */
export const SCAPULA = { sure: { score: 24, match: 0.8 }, possible: { score: 20, match: 0.74 } };
/** Streaks from an implant spoil some landmarks, and the implant is evidence in itself. */
const STREAKED_MATCH = 0.66;
const MIN_LEAD_OVER_MIRROR = 5;
/** How well a landmark's place is known. */
const [CLEAR_MM, CUT_MM] = [2, -7];
/** The least prosthesis is a cap or a glenosphere. Plates, nails and screws are thinner. */
const PROSTHESIS = { ml: 5, thicknessMm: 14 };
/** Beside a shoulder that was found, leads and clips elsewhere raise no doubt. */
const UNPLACED_METAL_MM = 10;
const MIN_HARDWARE_ML = 0.015;
/** Between the two humeral heads of an adult. */
const BREADTHS_MM = [290, 340];

export type ShouldersObservation = Observation<Sides> & { heads: Shoulder[] };
/** `hardware`: metal at a shoulder that is not clearly a prosthesis, which a person must see whatever the header says. */
export type ProsthesisObservation = Observation<Sides> & {
  hardware: boolean;
  /** Metal as thick as a prosthesis lies where no shoulder was found. */
  unplaced?: boolean;
};

function metalOf({ metal }: Joint): Shoulder['metal'] {
  if (metal.ml >= PROSTHESIS.ml && metal.thicknessMm >= PROSTHESIS.thicknessMm) return 'prosthesis';
  return metal.ml >= MIN_HARDWARE_ML ? 'hardware' : null;
}

export function isRecognised(joint: Joint): boolean {
  const match = metalOf(joint) === 'prosthesis' ? STREAKED_MATCH : SCAPULA.sure.match;
  return (
    joint.score >= SCAPULA.sure.score && joint.match >= match && joint.score - joint.mirrorScore >= MIN_LEAD_OVER_MIRROR
  );
}

const marginOf = ({ margins }: Joint): number => Math.min(...Object.values(margins));
export const isComplete = (joint: Joint): boolean => marginOf(joint) >= (CLEAR_MM + CUT_MM) / 2;
export const isSurelyCut = (joint: Joint): boolean => marginOf(joint) <= CUT_MM;
/** Where the scapula is whole and holds neither a ball nor an implant, the head may be broken or out of joint. */
export const isSurelyComplete = (joint: Joint): boolean =>
  isRecognised(joint) && marginOf(joint) >= CLEAR_MM && (joint.roundness !== null || metalOf(joint) !== null);

/** At most one of each side. Beside a recognised shoulder, another counts only a body's breadth away. */
export function chooseShoulders(joints: Joint[]): Joint[] {
  const possible = joints.filter(
    (joint) => joint.match >= (metalOf(joint) === 'prosthesis' ? STREAKED_MATCH - 0.1 : SCAPULA.possible.match),
  );
  const first = possible.find(isRecognised) ?? possible[0];
  if (!first) return [];
  const second = possible.find(({ pose, head }) => {
    const across = (head.centre[0] - first.head.centre[0]) * (pose.side === 'left' ? 1 : -1);
    return pose.side !== first.pose.side && across > 200 && Math.abs(head.centre[2] - first.head.centre[2]) < 150;
  });
  return second ? [first, second] : [first];
}

/** Whether the body was imaged where the other shoulder should be. */
export function showsPlaceOfOther(volume: Volume, { head, pose }: Joint): boolean {
  const [x, y, z] = head.centre;
  const towards = pose.side === 'left' ? -1 : 1;
  return [-50, 0, 50].some((dy) =>
    [-60, -30, 0, 30, 60].some((dz) =>
      BREADTHS_MM.every((mm) =>
        [0, 30].every((up) => volume.nearest(x + towards * mm, y + dy, z + dz + up) > TISSUE_HU),
      ),
    ),
  );
}

export function describeJoint(joint: Joint): string {
  const { pose, head, match, roundness, mirrorScore, score } = joint;
  const where = head.centre.map(Math.round).join(', ');
  const ball =
    roundness === null
      ? `with the head's place at (${where})`
      : `beside a head of ${Math.round(2 * head.radiusMm)} mm at (${where})`;
  const mirror = percent((match * mirrorScore) / score);
  return `A ${pose.side} scapula fits ${percent(match)} of its landmarks (its mirror image ${mirror}), ${ball}.`;
}

function describeCoverage(joint: Joint): string {
  const [part, mm] = Object.entries(joint.margins).sort(([, a], [, b]) => a - b)[0]!;
  const { side } = joint.pose;
  if (mm <= CUT_MM) return `The ${side} ${part} is cut by the edge of the image, by ${Math.round(-mm)} mm or more.`;
  if (mm < CLEAR_MM) return `The ${side} ${part} is at the edge of the image, and may be cut.`;
  const tip = `the scapula's lower tip is ${joint.lowerTip ? 'too' : 'not'}`;
  return `The ${side} head, glenoid and acromion are inside by ${Math.round(mm)} mm or more; ${tip}.`;
}

const sidesOf = (joints: Joint[]): Sides => union(joints.map(({ pose }) => pose.side)) ?? 'none';

/** `doubt` says why a shoulder may have been missed. */
export function observeShoulders(joints: Joint[], doubt: string | null): ShouldersObservation {
  const strong = !doubt && joints.every((joint) => isSurelyCut(joint) || isSurelyComplete(joint));
  const evidence = joints.flatMap((joint) => [describeJoint(joint), describeCoverage(joint)]);
  if (joints.length === 0) evidence.push('No scapula with a glenoid fits the image.');
  const heads = joints.map((joint) => ({
    side: joint.pose.side,
    centre: joint.head.centre.map((mm) => Math.round(mm)) as Shoulder['centre'],
    radiusMm: Math.round(joint.head.radiusMm),
    complete: isComplete(joint),
    scapulaTip: joint.lowerTip,
    metal: metalOf(joint),
  }));
  return { ...observed(sidesOf(joints.filter(isComplete)), strong, ...evidence, ...(doubt ? [doubt] : [])), heads };
}

function describeMetal(joint: Joint): string {
  const { metal, pose } = joint;
  const found = `The ${pose.side} shoulder holds ${metal.ml.toFixed(metal.ml < 1 ? 2 : 0)} ml of metal, up to ${Math.round(metal.thicknessMm)} mm thick`;
  if (metalOf(joint) === 'prosthesis') return `${found}: a prosthesis.`;
  return metalOf(joint)
    ? `${found}: it may be a plate, screws, anchors or a thin implant.`
    : `The ${pose.side} head and glenoid hold no metal.`;
}

/** `unplacedMm`: the thickest metal anywhere, if a shoulder may have been missed; else 0. */
export function observeProsthesis(joints: Joint[], unplacedMm: number): ProsthesisObservation {
  const hasUnplacedMetal = joints.length === 0 ? unplacedMm > 0 : unplacedMm >= UNPLACED_METAL_MM;
  const having = (metal: Shoulder['metal']): Joint[] => joints.filter((joint) => metalOf(joint) === metal);
  const hardware = having('hardware').length > 0;
  const likely = joints.filter(({ metal }) => metal.ml >= PROSTHESIS.ml);
  const evidence = joints.map(describeMetal);
  if (hasUnplacedMetal) evidence.push('There is metal that could not be placed.');
  else if (joints.length === 0) evidence.push('No metal lies at a shoulder.');
  const strong = !hardware && !hasUnplacedMetal && having('prosthesis').every(isRecognised);
  return {
    ...observed(sidesOf(likely), strong, ...evidence),
    hardware,
    unplaced: joints.length === 0 && unplacedMm >= PROSTHESIS.thicknessMm,
  };
}
