import { Matter, type BoneMap } from '../../volume/bone-map.js';
import type { Fit, Landmarks, Model } from './model.js';
import { axesOf, turned, type Pose } from './pose.js';

/** For each kind of `Matter`, what a landmark that falls on it scores, and the most that it could have. */
export interface Marks {
  score: Float32Array;
  possible: Float32Array;
}

type Mark = [score: number, possible: number];

/** A soft landmark is as it should be from this far from bone. */
const CLEAR_MM = 3.4;
const UNKNOWN: Mark = [0, 0];

function marksFrom(markOf: (matter: number) => Mark): Marks {
  const marks = Array.from({ length: Matter.NotImaged + 1 }, (_, matter) => markOf(matter));
  return {
    score: Float32Array.from(marks, ([score]) => score),
    possible: Float32Array.from(marks, ([, most]) => most),
  };
}

/** `slackMm` forgives that much, for a pose that is only roughly right. */
export function marksOf(
  { toleranceMm, softWeight, isThin }: Model,
  voxelMm: number,
  slackMm = 0,
): Record<keyof Landmarks, Marks> {
  // Metal and contrast may stand in for bone and for muscle alike.
  const isUnknown = (matter: number): boolean =>
    matter === Matter.NotImaged || matter === Matter.Metal || (matter === Matter.Air && !isThin);
  const bone = marksFrom((matter) => {
    if (isUnknown(matter)) return UNKNOWN;
    // The darkest streaks of an implant hide bone.
    if (matter > Matter.Far) return [isThin ? -1 : -0.6, 1];
    return [Math.max(-1, Math.min(1, 1.15 * (1 - (matter * voxelMm - slackMm) / toleranceMm))), 1];
  });
  const soft = marksFrom((matter) => {
    if (isUnknown(matter)) return UNKNOWN;
    if (matter > Matter.Far) return [isThin ? softWeight : -1, softWeight];
    const clear = Math.min(1, (matter * voxelMm + slackMm / 2) / CLEAR_MM);
    return [-1.2 + clear * (1.2 + softWeight), softWeight];
  });
  return { bone, soft };
}

/** Adds the score and the possible score of some landmarks to `sums`. `frame` holds the origin and the three axes. */
function addMarks(
  { volume, matter }: BoneMap,
  points: Float64Array,
  marks: Marks,
  frame: Float64Array,
  sums: Float64Array,
): void {
  for (let n = 0; n < points.length; n += 3) {
    const m = points[n]!;
    const s = points[n + 1]!;
    const a = points[n + 2]!;
    const at = volume.indexAt(
      frame[0]! + frame[3]! * m + frame[6]! * s + frame[9]! * a,
      frame[1]! + frame[4]! * m + frame[7]! * s + frame[10]! * a,
      frame[2]! + frame[5]! * m + frame[8]! * s + frame[11]! * a,
    );
    if (at < 0) continue;
    sums[0]! += marks.score[matter[at]!]!;
    sums[1]! += marks.possible[matter[at]!]!;
  }
}

/** Scores the poses of one model in one image. */
export function scorerOf(map: BoneMap, model: Model): (pose: Pose) => Fit {
  const marks = marksOf(model, map.volume.voxelMm);
  const [bone, soft, hingedBone, hingedSoft] = [model.bone, model.soft, model.hinged?.bone, model.hinged?.soft].map(
    (points = []) => Float64Array.from(points.flat()),
  ) as [Float64Array, Float64Array, Float64Array, Float64Array];
  const [frame, sums] = [new Float64Array(12), new Float64Array(2)];
  return (pose) => {
    const [medial, superior, anterior] = axesOf(pose);
    [pose.origin, medial, superior, anterior].forEach((vector, n) => frame.set(vector, 3 * n));
    sums.fill(0);
    addMarks(map, bone, marks.bone, frame, sums);
    addMarks(map, soft, marks.soft, frame, sums);
    if (model.hinged) {
      turned(superior, anterior, -pose.bend).forEach((vector, n) => frame.set(vector, 6 + 3 * n));
      addMarks(map, hingedBone, marks.bone, frame, sums);
      addMarks(map, hingedSoft, marks.soft, frame, sums);
    }
    const [score, possible] = [sums[0]!, sums[1]!];
    return {
      pose,
      score,
      merit: score - (model.missCost ?? 0) * (possible - score),
      match: score / Math.max(possible, 1),
    };
  };
}
