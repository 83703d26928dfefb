// What else a joint may be. Each model is an adult's, in millimetres: medial, superior, anterior.
import type { Vector } from '../../../dicom/geometry.js';
import type { Model } from './model.js';

const withMirrorImages = (points: Vector[]): Vector[] =>
  points.flatMap(([m, s, a]): Vector[] =>
    m
      ? [
          [m, s, a],
          [-m, s, a],
        ]
      : [[m, s, a]],
  );

/** The hip bone, from the centre of the femoral head. The places were measured on the two hips of one public outline. */
// prettier-ignore
export const HIP: Model = {
  bone: [
    [5, -11, -23], [-17, 76, 41], [73, -11, 45], [13, 73, -45], [55, -55, -3], [13, 41, 5], [20, -55, -49],
    [-19, 82, -7], [28, 1, 24], [16, 26, -42], [25, -11, -54], [-16, 20, -10], [58, -19, 11], [31, 47, -67],
    [29, 13, -9], [29, -38, -21], [-5, 44, 32], [1, -31, -42], [2, 50, -25], [73, -38, 29], [-14, 56, 6],
    [-4, 20, 17], [29, -14, 0], [5, 83, -21], [28, 52, -34], [-4, 7, -34], [35, -62, -28], [25, -1, -30],
    [52, -5, 33], [8, -50, -28],
  ],
  soft: [
    [17, -26, 19], [-10, 64, -31], [14, -26, -66], [-13, 51, 44], [43, 31, -6], [-35, 14, -8], [13, -67, -17],
    [58, -32, -19], [30, 24, -55], [63, 7, 32], [9, 69, 11], [-13, 17, -44], [10, 10, 39], [50, -43, 17],
    [38, 0, -29], [-30, 54, -5], [37, 29, 26], [3, 41, -59], [-24, 14, 21], [42, 43, -33], [70, -12, -2],
    [10, 3, -56], [32, -54, -3], [36, -24, -41], [8, -44, 3], [29, 54, 3], [-28, 57, 24], [51, 6, -5],
  ],
  anchor: [0, 27, 0],
  limits: { yaw: [-24, 24], upward: [-24, 24], tilt: [-30, 30], size: [0.82, 1.25] },
  coarseDegrees: 12,
  toleranceMm: 7,
  softWeight: 0.3,
};

/** A straight or slightly bent knee, from the middle of the tibial plateau. The landmarks lie on the cortex. */
// prettier-ignore
export const KNEE: Model = {
  bone: withMirrorImages([
    [0, -2, 0], [20, -4, 0], [33, -9, -3], [22, -10, 16], [20, -10, -21], [0, -28, 23], [22, -32, 0], [13, -60, 3],
    [22, 18, -29], [35, 25, -5], [14, 25, 26], [24, 48, 2], [16, 75, 8], [0, 60, -6], [0, 62, 21],
  ]),
  soft: withMirrorImages([
    [52, 0, 0], [52, 28, 0], [38, 62, 5], [33, 85, 8], [0, 0, 36], [0, 48, -28], [0, 75, -22], [0, 10, -36],
    [0, -25, -34], [36, -35, 22], [40, 5, 30],
  ]),
  anchor: [0, -2, 0],
  limits: { yaw: [-42, 42], upward: [-21, 21], tilt: [-21, 21], size: [0.85, 1.25] },
  coarseDegrees: 14,
  toleranceMm: 5,
  softWeight: 0.5,
  isThin: true,
};

const alongSpine = (section: Vector[]): Vector[] =>
  [-36, -18, 0, 18, 36].flatMap((s) => withMirrorImages(section).map(([m, , a]): Vector => [m, s, a]));

/** Some vertebrae, from the middle of the canal: an open tube with bodies in front and arches behind. */
// prettier-ignore
export const SPINE: Model = {
  bone: alongSpine([[0, 0, 12], [12, 0, 24], [9, 0, -10], [0, 0, -22]]),
  soft: alongSpine([[0, 0, 0], [20, 0, -36], [32, 0, 34]]),
  anchor: [0, 0, 12],
  limits: { yaw: [-21, 21], upward: [-21, 21], tilt: [-28, 42], size: [0.7, 1.35] },
  coarseDegrees: 14,
  toleranceMm: 6,
  softWeight: 0.5,
};
