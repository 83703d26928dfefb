import type { Vector } from '../../../dicom/geometry.js';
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

/** Scores the poses of one model in one image. */
export function scorerOf({ volume, matter }: BoneMap, model: Model): (pose: Pose) => Fit {
  const marks = marksOf(model, volume.voxelMm);
  return (pose) => {
    const [x, y, z] = pose.origin;
    let [score, possible] = [0, 0];
    const count = (points: Vector[], table: Marks, m: Vector, s: Vector, a: Vector): void => {
      for (const p of points) {
        const at = volume.indexAt(
          x + m[0] * p[0] + s[0] * p[1] + a[0] * p[2],
          y + m[1] * p[0] + s[1] * p[1] + a[1] * p[2],
          z + m[2] * p[0] + s[2] * p[1] + a[2] * p[2],
        );
        if (at < 0) continue;
        score += table.score[matter[at]!]!;
        possible += table.possible[matter[at]!]!;
      }
    };
    const [medial, superior, anterior] = axesOf(pose);
    count(model.bone, marks.bone, medial, superior, anterior);
    count(model.soft, marks.soft, medial, superior, anterior);
    if (model.hinged) {
      const bent = turned(superior, anterior, -pose.bend);
      count(model.hinged.bone, marks.bone, medial, ...bent);
      count(model.hinged.soft, marks.soft, medial, ...bent);
    }
    return {
      pose,
      score,
      merit: score - (model.missCost ?? 0) * (possible - score),
      match: score / Math.max(possible, 1),
    };
  };
}
