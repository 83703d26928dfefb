// An adult scapula, in millimetres from the centre of the glenoid: medial along the blade, superior, anterior.
import type { Vector } from '../../../dicom/geometry.js';

export const HEAD: Vector = [-27, 0, 0];
export const NECK: Vector = [8, 0, 0];
export const AXILLA: Vector = [25, -5, 45];
export const LOWER_TIP: Vector = [90, -125, 0];

// prettier-ignore
export const BONE = {
  glenoid: [[2, 0, 0], [2, 12, 0], [2, -12, 0], [3, -3, 9], [3, -3, -9], [14, 0, 0]],
  acromion: [[-15, 15, -42], [-21, 27, -32], [-20, 35, -18], [-4, 22, -40]],
  coracoid: [[10, 20, 6], [12, 27, 15], [0, 22, 27], [-10, 12, 35]],
  spine: [[20, 18, -36], [40, 14, -29], [60, 9, -20], [80, 4, -12], [24, 9, -18], [44, 8, -12]],
  lateralBorder: [[8, -20, 0], [22, -35, 0], [36, -52, 0], [52, -70, 0], [68, -90, 0]],
  blade: [[32, 4, 0], [52, 4, 0], [72, 4, 0], [95, -20, -3], [98, -60, 0], [70, 25, 10]],
} satisfies Record<string, Vector[]>;

/** Where a shoulder has muscle. A spine or a pelvis, which has bone everywhere, fails on these. */
// prettier-ignore
export const MUSCLE = {
  subscapularis: [
    [15, -8, 20], [30, -15, 17], [45, -20, 14], [25, -35, 19], [45, 0, 16], [28, 0, 20], [60, -15, 12],
    [45, -48, 18], [62, -40, 13], [-5, -18, 28], [10, -24, 24],
  ],
  infraspinatus: [
    [12, -10, -22], [30, -18, -18], [50, -25, -18], [25, -40, -18], [70, -40, -16], [-5, -15, -30], [45, -55, -18],
    [20, -8, -34], [42, -12, -30], [10, -28, -28], [62, -68, -16],
  ],
  supraspinatus: [[12, 28, -14], [32, 26, -12], [52, 24, -8], [42, 36, -14]],
  teres: [[-4, -44, -8], [8, -54, 0], [25, -74, 0], [42, -92, 0]],
} satisfies Record<string, Vector[]>;
