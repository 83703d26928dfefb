import { Hounsfield, onBothSides, spongyBone, tissue, type Part } from './part.js';
import {
  block,
  ellipsoid,
  loft,
  outlineLevel,
  ringAt,
  sphere,
  tube,
  within,
  without,
  type Knot,
  type Ring,
  type Shape,
} from './shapes.js';

const SKIN: Ring[] = [
  [-340, 2, 150, 110],
  [-200, -2, 158, 118],
  [-110, -2, 164, 120],
  [-50, 5, 170, 113],
  [0, 16, 178, 99],
  [30, 27, 172, 80],
  [52, 31, 140, 68],
  [72, 28, 88, 62],
  [92, 18, 60, 60],
  [140, 8, 56, 58],
];

/** The surface on which the ribs lie. */
const CAGE: Ring[] = [
  [-340, 0, 128, 88],
  [-200, -4, 138, 94],
  [-120, -4, 134, 93],
  [-60, 0, 122, 84],
  [-20, 7, 107, 69],
  [10, 12, 90, 54],
  [35, 15, 68, 39],
  [55, 17, 44, 24],
];

const VERTEBRA_PITCH = 24;
const FIRST_THORACIC_Z = 54;
const RIB_KNOTS = 12;

const inset = (rings: Ring[], mm: number): Ring[] => rings.map(([z, y, w, d]) => [z - mm, y, w - mm, d - mm]);
const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, n) => from + n);

/** The trunk and neck, `depth` millimetres under the skin. */
export const trunk = (depth: number): Shape => loft(inset(SKIN, depth));

/** The centre of a vertebral body, on the curve of the back. Level 1 is the first thoracic. */
function vertebraAt(level: number): { y: number; z: number } {
  const z = FIRST_THORACIC_Z - (level - 1) * VERTEBRA_PITCH;
  return { y: 22 + 26 * Math.cos((z + 120) / 115), z };
}

function vertebra(level: number): Shape[] {
  const { y, z } = vertebraAt(level);
  const radius = 13 + level * 0.5;
  const [canal, half] = [y + radius + 6, VERTEBRA_PITCH / 2 - 2.5];
  const ring = (height: number, waist: number): Ring => [height, y, radius + 2 - waist, radius - 1 - waist];
  return [
    loft([ring(z - half, 0), ring(z, 1.5), ring(z + half, 0)]),
    without(ellipsoid([0, canal, z], [14, 14, 10]), ellipsoid([0, canal, z], [8.5, 8.5, 60])),
    ...tube([0, canal + 12, z - 2, 4], [0, canal + 32, z - 16, 3.5]),
    ...[-1, 1].flatMap((sign) => tube([sign * 13, canal + 4, z + 2, 4], [sign * 29, canal + 14, z + 3, 4])),
  ];
}

/** From its vertebra round the cage, sinking towards the front. */
function rib(level: number): Shape[] {
  const { y, z } = vertebraAt(level);
  const [sweep, drop] = [level > 7 ? 2.5 - (level - 7) * 0.24 : 2.4, Math.min(85, 30 + level * 10)];
  const arc = range(0, RIB_KNOTS).map((n): Knot => {
    const [angle, height] = [0.4 + (sweep * n) / RIB_KNOTS, z - (drop * n) / RIB_KNOTS];
    const [, centreY, width, depth] = ringAt(CAGE, height);
    const [u, v] = [Math.sin(angle), Math.cos(angle)];
    return [(width * u) / outlineLevel(u, v), centreY + (depth * v) / outlineLevel(u, v), height, 4.5];
  });
  const knots: Knot[] = [[19, y + 10, z + 3, 4], ...arc];
  return [-1.5, 1.5].flatMap((lift) => tube(...knots.map(([x, y, z, radius]): Knot => [x, y, z + lift, radius])));
}

function lungVessels(): Shape[] {
  const goldenAngle = 2.4;
  return range(0, 21).flatMap((n) => {
    const [angle, z] = [n * goldenAngle, 5 - n * 8];
    const reach = ringAt(CAGE, z)[3] * 0.62;
    const [x, y] = [58 + n + reach * 0.5 * Math.cos(angle), 8 + reach * Math.sin(angle)];
    return tube([30, 5, -65, 4], [(x + 40) / 2, y * 0.7, (z - 65) / 2, 2.2], [x, y, z, 1]);
  });
}

function organs(): Part[] {
  const cavity = loft(inset(CAGE, 6));
  const mediastinum = block([-200, -200, -400], [12, 200, 100]);
  const lung = within(ellipsoid([58, 8, -130], [105, 125, 172]), cavity);
  const aroundSpine = [-1, 1, 4, 8, 12, 16].map(vertebraAt).map(({ y, z }): Knot => [0, y + 14, z, 26]);
  return [
    ...onBothSides(tissue(Hounsfield.Lung, without(lung, mediastinum)), tissue(Hounsfield.Blood, ...lungVessels())),
    tissue(Hounsfield.Fat, within(ellipsoid([2, -15, -60], [30, 75, 130]), cavity)),
    tissue(Hounsfield.Muscle, ...tube(...aroundSpine)),
    tissue(
      Hounsfield.Blood,
      ellipsoid([20, -36, -135], [62, 48, 55]),
      ...tube([-6, -35, -100, 16], [-6, -30, -38, 15], [16, -4, -22, 13], [26, 28, -45, 12], [18, 22, -220, 11]),
    ),
    tissue(Hounsfield.Liver, within(sphere([-55, 0, -295], 135), cavity), within(sphere([60, 0, -310], 130), cavity)),
    tissue(Hounsfield.Air, ...tube([0, -26, 140, 8], [0, -14, 50, 8], [-4, 6, -50, 8])),
    ...onBothSides(tissue(Hounsfield.Air, ...tube([0, 6, -50, 6], [36, 12, -78, 4.5]))),
  ];
}

/** What lies inside the trunk, apart from the shoulder girdle. */
export function chest(): Part[] {
  // Enough tubes to fuse into a plate. Three would be cut as three rings, which read as drawn text.
  const sternum = [-8, -6, -4, -2, 0, 2, 4, 6, 8].flatMap((x) =>
    tube([x * 2, -42, 6, 7], [x, -72, -38, 6], [x, -95, -135, 5.5]),
  );
  return [
    ...organs(),
    spongyBone(...range(-2, 17).flatMap(vertebra)),
    spongyBone(...sternum),
    ...onBothSides(spongyBone(...range(1, 12).flatMap(rib))),
  ];
}
