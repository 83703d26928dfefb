import { add, distance, scale, type Vector } from '../../../dicom/geometry.js';
import { DARKEST_LUNG_HU, TISSUE_HU } from '../../volume/hounsfield.js';
import type { Volume } from '../../volume/volume.js';
import { axesOf, type Axes, type Pose } from './pose.js';
import { BONE, MUSCLE } from './scapula-model.js';

export interface ScapulaFit {
  pose: Pose;
  /** Landmarks that are as they should be, less those that are not. */
  score: number;
  /** The score as a share of the most that the imaged landmarks could give. */
  match: number;
}

/** Where to look: at a ball, and for a glenoid that is this far from its centre. */
export interface Seed {
  centre: Vector;
  reachesMm: number[];
}

const BONE_POINTS = Object.values(BONE).flat();
const MUSCLE_POINTS = Object.values(MUSCLE).flat();
const MUSCLE_WEIGHT = 0.3;
/** What a bone landmark scores, by its distance from bone in millimetres: people differ by about half a centimetre. */
const boneScore = (mm: number): number => Math.max(-1, Math.min(1, 1.15 - mm / 6));

/** What anatomy allows, widened by the 15 degrees that a patient may lie askew. */
const LIMITS = { yaw: [10, 82], upward: [-30, 66], tilt: [-12, 60], size: [0.84, 1.2] } as const;
/** How far a worn or subluxed head may lie from its place. */
const PLAY_MM = 12;
const COARSE_DEGREES = 12;
const STARTS = 4;

const range = ([from, to]: readonly [number, number], step: number): number[] =>
  Array.from({ length: Math.floor((to - from) / step) }, (_, n) => from + (n + 0.5) * step);

const TURNS = (['left', 'right'] as const).flatMap((side) =>
  range(LIMITS.yaw, COARSE_DEGREES).flatMap((yaw) =>
    range(LIMITS.upward, COARSE_DEGREES).flatMap((upward) =>
      range(LIMITS.tilt, COARSE_DEGREES).map((tilt) => {
        const turn = { side, yaw, upward, tilt, size: 0.95 };
        return { turn, axes: axesOf(turn) };
      }),
    ),
  ),
);

/** A landmark in air counts for nothing, like one beyond the image: crops are often padded with air. */
function judge(volume: Volume, steps: Uint8Array, pose: Pose, [m, s, a]: Axes): ScapulaFit {
  const [x, y, z] = pose.glenoid;
  const indexOf = (p: Vector): number =>
    volume.indexAt(
      x + m[0] * p[0] + s[0] * p[1] + a[0] * p[2],
      y + m[1] * p[0] + s[1] * p[1] + a[1] * p[2],
      z + m[2] * p[0] + s[2] * p[1] + a[2] * p[2],
    );
  let [score, possible] = [0, 0];
  for (const point of BONE_POINTS) {
    const at = indexOf(point);
    if (at < 0 || volume.values[at]! < DARKEST_LUNG_HU) continue;
    possible += 1;
    // The darkest streaks of an implant hide bone.
    score += volume.values[at]! < TISSUE_HU ? -0.6 : boneScore(steps[at]! * volume.voxelMm);
  }
  for (const point of MUSCLE_POINTS) {
    const at = indexOf(point);
    if (at < 0 || volume.values[at]! < DARKEST_LUNG_HU) continue;
    possible += MUSCLE_WEIGHT;
    score += volume.values[at]! < TISSUE_HU ? -1 : Math.min(MUSCLE_WEIGHT, -1.2 + 0.45 * steps[at]! * volume.voxelMm);
  }
  return { pose, score, match: score / Math.max(possible, 1) };
}

function neighbours(pose: Pose, stride: number): Pose[] {
  return [-stride, stride].flatMap((by) => [
    ...(['yaw', 'upward', 'tilt', 'size'] as const)
      .map((key) => ({ key, value: pose[key] + (key === 'size' ? by / 60 : by * 1.5) }))
      .filter(({ key, value }) => value >= LIMITS[key][0] && value <= LIMITS[key][1])
      .map(({ key, value }) => ({ ...pose, [key]: value })),
    ...axesOf(pose).map((axis) => ({ ...pose, glenoid: add(pose.glenoid, scale(axis, by)) })),
  ]);
}

function refined(volume: Volume, steps: Uint8Array, start: ScapulaFit, centre: Vector, reachMm: number): ScapulaFit {
  let best = start;
  for (const stride of [5, 3, 4, 2, 1]) {
    for (let before: ScapulaFit | undefined; before !== best;) {
      before = best;
      for (const pose of neighbours(before.pose, stride)) {
        const axes = axesOf(pose);
        if (distance(pose.glenoid, add(centre, scale(axes[0], reachMm))) > PLAY_MM) continue;
        const fit = judge(volume, steps, pose, axes);
        if (fit.score > best.score) best = fit;
      }
    }
  }
  return best;
}

/** The best left and the best right scapula beside a ball, the better one first. A scapula is not its mirror image. */
export function fitScapulae(volume: Volume, steps: Uint8Array, { centre, reachesMm }: Seed): [ScapulaFit, ScapulaFit] {
  const coarse = reachesMm
    .flatMap((reachMm) =>
      TURNS.map(({ turn, axes }) => {
        const pose = { ...turn, glenoid: add(centre, scale(axes[0], reachMm)) };
        return { reachMm, fit: judge(volume, steps, pose, axes) };
      }),
    )
    .sort((a, b) => b.fit.score - a.fit.score);
  const [left, right] = (['left', 'right'] as const).map((side) =>
    coarse
      .filter(({ fit }) => fit.pose.side === side)
      .slice(0, STARTS * reachesMm.length)
      .map(({ fit, reachMm }) => refined(volume, steps, fit, centre, reachMm))
      .reduce((best, fit) => (fit.score > best.score ? fit : best)),
  ) as [ScapulaFit, ScapulaFit];
  return left.score >= right.score ? [left, right] : [right, left];
}
