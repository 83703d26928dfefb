// Measures what is denser than bone at a shoulder, by where it lies on the head and what shape it has.
import { mean, median, quantile, spread } from '../../../common/statistics.js';
import { add, distance, dot, scale, subtract, unit, type Vector } from '../../../dicom/geometry.js';
import type { Volume } from '../../volume/volume.js';
import { placed, type Pose } from '../models/pose.js';
import { ACROMION, AXILLA, NECK } from '../models/scapula.js';
import type { Ball } from './ball.js';
import { directions } from './directions.js';
import { placeOfHead } from './head.js';

/** What partial volume leaves of a screw or a thin cap. Sclerotic bone stays below it, and contrast may not. */
export const THIN_METAL_HU = 1800;
/** Diluted contrast is above this, and the thin cortex of a head below. */
const CONTRAST_HU = 750;
/** Pyrocarbon and cement are above this throughout. Spongy bone is below it. */
export const EVEN_HU = 470;
const RAYS = directions(300);
const PROBES = directions(14);
/** A voxel is deep in metal if there is metal this far on every side. Screws and films of contrast have no such voxel. */
const DEEP_MM = 4;
/** Within this reach of one voxel, a dome has several times the deep metal of a nail. */
const SOLID_REACH_MM = 11;
/** The cosine within which a ray points at the glenoid. */
const FACING = 0.55;
const GLENOSPHERE: Vector = [-5, 0, 0];
/** From the head's surface: where the capsule's recesses lie. */
const POUCH_MM = [6, 32] as const;
/** A cap's peg is found at all these depths, within 60 degrees of the axis, and is thinner than `besideMm`. */
const PEG = { depthsMm: [7, 10, 13, 16], cosine: 0.5, besideMm: 8 };
/** As a share of the radius: beyond the taper of a stem, and short of the tip of a nail. */
const OUTER_SHARE = 0.7;

export interface DenseMatter {
  /** All metal in the head, on it, in the glenoid and at the acromion. */
  metalMl: number;
  /** The largest mass of deep metal in the head's place, and how far it is from the glenoid. */
  solid: { ml: number; fromGlenoidMm: number };
  /** Shares of the head's surface: under metal, under metal where it faces the glenoid, and under anything dense. */
  coat: { all: number; facing: number; dense: number; hu: number };
  /** The densest rod that runs inwards from the middle of the coat or of the joint surface, and the bone around it. */
  peg: { hu: number; aroundHu: number };
  /** Near 0 where metal leaves the head in one direction, as a stem does. A nail and its screws give more. */
  scatter: number;
  /** The share of the head's middle that is metal: a peg, a stem, a nail or the tip of an anchor. */
  middleShare: number;
  /** Thick metal in the head or its neck. */
  stemMl: number;
  /** What is as dense as metal outside the head. */
  pouchMl: number;
  /** What is as dense as diluted contrast there, and thicker than any cortex. */
  pool: { ml: number; hu: number };
  /** The share of the surface under which the head is dense and even for some depth, its value there, and the spread of that. */
  even: { share: number; hu: number; spreadHu: number };
  /** The head's middle, the spread of its values, and how far the cortex rises above it. */
  core: { hu: number; spreadHu: number; rimHu: number };
}

const atLeast = (volume: Volume, { centre, radiusMm }: Ball, hu: number): number[] =>
  volume.indicesIn(centre, radiusMm).filter((at) => volume.values[at]! >= hu);

const spreadOf = (values: number[]): number => quantile(values, 0.8) - quantile(values, 0.2);

function deepPoints(volume: Volume, indices: number[], depthMm: number, hu = THIN_METAL_HU): Vector[] {
  return indices
    .map((at) => volume.pointOf(at))
    .filter(([x, y, z]) =>
      PROBES.every(([u, v, w]) => volume.sample(x + u * depthMm, y + v * depthMm, z + w * depthMm) >= hu),
    );
}

function solidIn(volume: Volume, places: Ball[], glenoid: Vector): DenseMatter['solid'] {
  const inside = places.flatMap((ball) => atLeast(volume, { ...ball, radiusMm: ball.radiusMm - 2 }, THIN_METAL_HU));
  const deep = deepPoints(volume, [...new Set(inside)], DEEP_MM);
  let solid = { ml: 0, fromGlenoidMm: Infinity };
  for (const index of spread(deep.length, Math.min(deep.length, 150))) {
    const ml = volume.millilitresOf(deep.filter((other) => distance(other, deep[index]!) <= SOLID_REACH_MM).length);
    if (ml > solid.ml) solid = { ml, fromGlenoidMm: distance(deep[index]!, glenoid) };
  }
  return solid;
}

const sumOf = (rays: Vector[]): Vector => rays.reduce(add, [0, 0, 0]);

function pegAlong(volume: Volume, { centre, radiusMm }: Ball, axis: Vector): DenseMatter['peg'] {
  const at = (ray: Vector, depthMm: number): Vector => add(centre, scale(ray, radiusMm - depthMm));
  const { ray, hu } = RAYS.filter((each) => dot(each, axis) >= PEG.cosine)
    .map((each) => ({ ray: each, hu: Math.min(...PEG.depthsMm.map((mm) => volume.sample(...at(each, mm)))) }))
    .reduce((best, each) => (each.hu > best.hu ? each : best));
  const around = RAYS.filter((other) => Math.abs(dot(other, ray)) < 0.1).map((other) =>
    volume.sample(...add(at(ray, median(PEG.depthsMm)), scale(other, PEG.besideMm))),
  );
  return { hu, aroundHu: quantile(around, 0.9) };
}

function scatterIn(volume: Volume, { centre, radiusMm }: Ball): number {
  const rays = RAYS.filter((ray) => volume.sample(...add(centre, scale(ray, OUTER_SHARE * radiusMm))) >= THIN_METAL_HU);
  return rays.length === 0 ? 0 : 1 - Math.hypot(...sumOf(rays)) / rays.length;
}

function surfaceOf(volume: Volume, head: Ball, glenoid: Vector): Pick<DenseMatter, 'coat' | 'peg' | 'even' | 'core'> {
  const towards = unit(subtract(glenoid, head.centre));
  const rays = RAYS.map((ray) => {
    const at = (mm: number): number => volume.sample(...add(head.centre, scale(ray, head.radiusMm + mm)));
    const under = [-3.5, -6, -8.5].map(at);
    const [least, most] = [Math.min(...under), Math.max(...under)];
    return {
      ray,
      isFacing: dot(ray, towards) >= FACING,
      peakHu: Math.max(...[-6, -4.5, -3, -1.5, 0, 1.5, 3].map(at)),
      evenHu: least >= EVEN_HU && most < THIN_METAL_HU && most - least <= 120 + least / 8 ? mean(under) : null,
    };
  });
  const shareOf = (some: typeof rays, hu: number): number =>
    some.filter(({ peakHu }) => peakHu >= hu).length / some.length;
  const coated = rays.filter(({ peakHu }) => peakHu >= THIN_METAL_HU);
  const even = rays.flatMap(({ evenHu }) => evenHu ?? []);
  const core = volume.indicesIn(head.centre, head.radiusMm - 7).map((at) => volume.values[at]!);
  return {
    coat: {
      all: shareOf(rays, THIN_METAL_HU),
      facing: shareOf(
        rays.filter(({ isFacing }) => isFacing),
        THIN_METAL_HU,
      ),
      dense: shareOf(rays, CONTRAST_HU),
      hu: coated.length > 0 ? median(coated.map(({ peakHu }) => peakHu)) : 0,
    },
    peg: pegAlong(volume, head, coated.length > rays.length / 10 ? unit(sumOf(coated.map(({ ray }) => ray))) : towards),
    even: { share: even.length / rays.length, hu: median(even), spreadHu: spreadOf(even) },
    core: {
      hu: median(core),
      spreadHu: spreadOf(core),
      rimHu: median(rays.map(({ peakHu }) => peakHu)) - median(core),
    },
  };
}

/** When the axillary vein is full of contrast, its branches leave specks around the joint that are no metal. */
function withoutSpecks(volume: Volume, pose: Pose, ml: number): number {
  const inVein = volume.millilitresOf(
    atLeast(volume, { centre: placed(pose, AXILLA), radiusMm: 45 }, THIN_METAL_HU).length,
  );
  return ml < 0.5 && inVein > 5 * ml ? 0 : ml;
}

export function denseMatterAt(volume: Volume, pose: Pose, head: Ball): DenseMatter {
  const { centre, radiusMm } = head;
  const grown = (mm: number): Ball => ({ centre, radiusMm: radiusMm + mm });
  const joint = [
    grown(5),
    { centre: placed(pose, NECK), radiusMm: 15 },
    ...ACROMION.map((point) => ({ centre: placed(pose, point), radiusMm: 8 })),
  ];
  const middle = { centre, radiusMm: radiusMm / 2 };
  const outside = (hu: number): number[] =>
    atLeast(volume, grown(POUCH_MM[1]), hu).filter(
      (at) => distance(volume.pointOf(at), centre) > radiusMm + POUCH_MM[0],
    );
  const pool = deepPoints(volume, outside(CONTRAST_HU), 2.5, CONTRAST_HU).filter(
    (point) => distance(point, placed(pose, NECK)) > 16,
  );
  return {
    metalMl: withoutSpecks(
      volume,
      pose,
      volume.millilitresOf(new Set(joint.flatMap((ball) => atLeast(volume, ball, THIN_METAL_HU))).size),
    ),
    solid: solidIn(volume, [head, placeOfHead(pose), { centre: placed(pose, GLENOSPHERE), radiusMm: 19 }], pose.origin),
    middleShare:
      atLeast(volume, middle, THIN_METAL_HU).length / Math.max(1, volume.indicesIn(centre, middle.radiusMm).length),
    stemMl: volume.millilitresOf(deepPoints(volume, atLeast(volume, grown(12), THIN_METAL_HU), 2.5).length),
    pouchMl: volume.millilitresOf(outside(THIN_METAL_HU).length),
    pool: {
      ml: volume.millilitresOf(pool.length),
      hu:
        pool.length > 0
          ? quantile(
              pool.map((point) => volume.nearest(...point)),
              0.9,
            )
          : 0,
    },
    scatter: scatterIn(volume, head),
    ...surfaceOf(volume, head, pose.origin),
  };
}
