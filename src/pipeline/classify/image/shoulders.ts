// Judges each place that a scapula fits: whether it is a shoulder, and whether that is complete.
import { percent } from '../../../common/statistics.js';
import { subtract } from '../../../dicom/geometry.js';
import { isDislocated } from '../../../imaging/anatomy/joints/head.js';
import type { Joint } from '../../../imaging/anatomy/joints/joints.js';
import { certain, undecided, type Observation } from '../../../imaging/observation.js';
import { isOneSide, union, type OneSide } from '../../../scase/matching/sides.js';
import type { Findings, Shoulder, Sides } from '../../../scase/types.js';
import { contentOf, type Content } from './content.js';

/** A scapula is recognised from this much of the model, or from `withNeighbours` where its surroundings bear it out. */
const SCAPULA = { score: 44, match: 0.74, withNeighbours: { match: 0.62, seen: 3 } };
/** The streaks of an implant spoil some landmarks. */
const STREAKED_MATCH = 0.67;
/** Two glenoids lie further apart than this, and differ less in height. */
const [BREADTH_MM, HEIGHT_MM] = [160, 150];
/** As a share of the landmarks. */
const MIN_LEAD_OVER_MIRROR = 0.12;
/** How well a landmark's place is known. */
const [CLEAR_MM, MET_MM, CUT_MM] = [2, -4, -7];

export interface JudgedJoint extends Joint {
  side: OneSide;
  isRecognised: boolean;
  /**
   * complete, cut: for certain. likely: all of it is in the image and nothing speaks against it, but it fits poorly.
   * unclear: it is at the edge of the image, lacks its head, or has a rival.
   */
  state: 'complete' | 'cut' | 'likely' | 'unclear';
  content: Content;
}

export type ShouldersObservation = Observation<Sides> &
  Pick<Findings['shoulders'], 'undecided'> & { heads: Shoulder[] };

const marginOf = ({ margins }: Joint): number => Math.min(...Object.values(margins));
/** One part lies well beyond the edge, or two meet it. */
const isCut = (joint: Joint): boolean =>
  marginOf(joint) <= CUT_MM || Object.values(joint.margins).filter((mm) => mm <= MET_MM).length >= 2;
export const looksComplete = (joint: Joint): boolean =>
  marginOf(joint) >= (CLEAR_MM + CUT_MM) / 2 && joint.head.seenAs !== 'nothing';

function judged(joint: Joint, isChest: () => boolean): JudgedJoint {
  const { score, match, mirrorShare, rivals, surroundings, head, pose } = joint;
  const { seen, missing } = surroundings;
  const rivalsLost = rivals.length === 0 && match * (1 - mirrorShare) >= MIN_LEAD_OVER_MIRROR;
  const content = contentOf(joint);
  // The other neighbours are only bone in a likely place, which a pelvis has too.
  const isOnChest = seen.includes('lung') || (!missing.includes('lung') && !isDislocated(head));
  const isLikely = rivalsLost && isOnChest && missing.length === 0 && seen.length >= 2;
  const isBorneOut =
    (isOnChest && match >= SCAPULA.withNeighbours.match && seen.length >= SCAPULA.withNeighbours.seen) ||
    (match >= STREAKED_MATCH && isLikely && content.prosthesis === 'yes');
  const isRecognised =
    rivalsLost && score >= SCAPULA.score && missing.length < 2 && (match >= SCAPULA.match || isBorneOut);
  const isWhole = marginOf(joint) >= CLEAR_MM && head.seenAs !== 'nothing';
  // A chest scan ends where the lungs do, and is not meant to hold a shoulder that it only just reaches.
  const isLeftOut = isCut(joint) || (marginOf(joint) <= MET_MM && isChest());
  const state = isLeftOut ? 'cut' : isWhole && isRecognised ? 'complete' : isWhole && isLikely ? 'likely' : 'unclear';
  return { ...joint, side: pose.side, isRecognised, state, content };
}

/** At most one of each side. A poor fit counts only where nothing else explains it, and a second a body's breadth away. */
export function judgeJoints(joints: Joint[], isChest: () => boolean): JudgedJoint[] {
  const possible = joints
    .filter(({ rivals, match }) => rivals.length === 0 || match >= SCAPULA.match)
    .map((joint) => judged(joint, isChest));
  const first = possible.find(({ isRecognised }) => isRecognised) ?? possible[0];
  if (!first) return [];
  const second = possible.find(({ side, pose }) => {
    const [x, , z] = subtract(pose.origin, first.pose.origin);
    return side !== first.side && (side === 'left' ? x : -x) > BREADTH_MM && Math.abs(z) < HEIGHT_MM;
  });
  return second ? [first, second] : [first];
}

const listed = new Intl.ListFormat('en');

export function describeJoint({ side, head, match, mirrorShare, rivals, surroundings }: JudgedJoint): string {
  const where = `(${head.centre.map(Math.round).join(', ')})`;
  const displaced = isDislocated(head) ? `, ${Math.round(head.displacedMm)} mm out of joint` : '';
  const humerus = {
    ball: `beside a head of ${Math.round(2 * head.radiusMm)} mm at ${where}${displaced}`,
    bone: `with the head's place at ${where}`,
    nothing: `but no head lies at ${where}`,
  }[head.seenAs];
  return [
    `A ${side} scapula fits ${percent(match)} of its landmarks (its mirror image scores ${percent(mirrorShare)} as much), ${humerus}.`,
    rivals.length > 0 ? `So does a model of the ${listed.format(rivals)}.` : 'No hip, knee, elbow or spine fits there.',
    ...(surroundings.seen.length > 0 ? [`Seen around it: ${listed.format(surroundings.seen)}.`] : []),
    ...(surroundings.missing.length > 0 ? [`Missing around it: ${listed.format(surroundings.missing)}.`] : []),
  ].join(' ');
}

function describeCoverage(joint: Joint): string {
  const [part, mm] = Object.entries(joint.margins).sort(([, a], [, b]) => a - b)[0]!;
  const { side } = joint.pose;
  if (isCut(joint)) return `The ${side} ${part} is cut by the edge of the image, by ${Math.round(-mm)} mm or more.`;
  if (mm < CLEAR_MM) return `The ${side} ${part} is at the edge of the image, and may be cut.`;
  const tip = `the scapula's lower tip is ${joint.lowerTip ? 'too' : 'not'}`;
  return `The ${side} head, glenoid and acromion are inside by ${Math.round(mm)} mm or more; ${tip}.`;
}

export const sidesOf = (joints: JudgedJoint[]): Sides => union(joints.map(({ side }) => side)) ?? 'none';

function headOf(joint: JudgedJoint): Shoulder {
  const { side, head, lowerTip, content } = joint;
  return {
    side,
    centre: head.centre.map((mm) => Math.round(mm)) as Shoulder['centre'],
    radiusMm: Math.round(head.radiusMm),
    complete: looksComplete(joint),
    scapulaTip: lowerTip,
    metal: content.metal,
    ...(content.contrast && { contrast: true }),
  };
}

/** `missed` are the sides on which the image has room for a shoulder, though no scapula was found. */
export function observeShoulders(joints: JudgedJoint[], missed: OneSide[]): ShouldersObservation {
  const those = (...states: JudgedJoint['state'][]): JudgedJoint[] =>
    joints.filter(({ state }) => states.includes(state));
  const open = union([...missed, sidesOf(those('likely', 'unclear'))]);
  const evidence = joints.flatMap((joint) => [describeJoint(joint), describeCoverage(joint)]);
  if (joints.length === 0) evidence.push('No scapula with a glenoid fits the image.');
  evidence.push(...missed.map((side) => `The image has room for the ${side} shoulder, but no scapula fits there.`));
  const heads = joints.map(headOf);
  const complete = sidesOf(those('complete'));
  if (!open) return { ...certain(complete, ...evidence), heads };
  // One shoulder is certain, and the other matters only to a case of its own side.
  if (complete !== 'none' && isOneSide(open))
    return { ...certain<Sides>(complete, ...evidence), heads, undecided: open };
  const likely = sidesOf(those('likely'));
  return { ...undecided(sidesOf(joints.filter(looksComplete)), likely === open ? [likely] : [], ...evidence), heads };
}
