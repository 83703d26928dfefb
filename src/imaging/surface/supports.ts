// Tells the table, rests and cables from bone.
import { between, median, quantile, spread, sum } from '../../common/statistics.js';
import type { Vector } from '../../dicom/geometry.js';
import { TISSUE_HU } from '../volume/hounsfield.js';
import { OUTSIDE, type Volume } from '../volume/volume.js';

/** A support lies open to the air. A rib does so only towards the lung, which is mostly denser than air and foam. */
const BARE = { airHu: -890, coverMm: 2, reachMm: 24, share: 0.7 };
/** Bone has a stretch of flesh on some side. A shell on foam, or at the edge of the field, has only its own blur. */
const FLESH = { hu: -150, mm: 6, share: 0.4 };
/** Thick plastic passes for flesh. So a small piece may not lie far behind the large bones, nor beyond them at all if it is partly bare. */
const SMALL = { sizeShare: 0.05, behindMm: 45, bareShare: 0.25, bareBeyondMm: 5 };
/** An insert in a dry skull does not make it a body. */
const MIN_BODY_SHARE = 0.1;
const WAYS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
] as const;
/** A ball fills 52% of its box. */
const LUMP = { mm: 15, aspect: 1.3, fill: 0.45 };
/** A table runs through the scan, and looks the same further on. */
const TABLE = { levels: 24, lengthShare: 0.9, sameShare: 0.6, widthMm: 150 };

/** A connected part of what reaches the threshold. */
export interface Piece {
  /** A sample of its voxels. */
  points: Vector[];
  mm3: number;
}

interface Ray {
  /** Soft tissue between the point and the air; dense matter on the way is not counted. */
  coverMm: number;
  /** Before the first gap. */
  fleshMm: number;
}

function rayFrom(volume: Volume, [x, y, z]: Vector, [u, v]: readonly [number, number], thresholdHu: number): Ray {
  let [coverMm, fleshMm, isJoined] = [0, 0, true];
  for (let mm = volume.voxelMm; mm <= BARE.reachMm; mm += volume.voxelMm) {
    const value = volume.nearest(x + u * mm, y + v * mm, z);
    if (value === OUTSIDE) break;
    if (value < BARE.airHu) return { coverMm, fleshMm };
    if (value < TISSUE_HU) isJoined = false;
    else if (value < thresholdHu) coverMm += volume.voxelMm;
    if (isJoined && value >= FLESH.hu && value < thresholdHu) fleshMm += volume.voxelMm;
  }
  return { coverMm: Infinity, fleshMm };
}

function sharesOf({ points }: Piece, volume: Volume, thresholdHu: number): { bare: number; fleshy: number } {
  const rays = points.map((point) => WAYS.map((way) => rayFrom(volume, point, way, thresholdHu)));
  const shareWith = (test: (ray: Ray) => boolean): number =>
    rays.filter((four) => four.some(test)).length / rays.length;
  return {
    bare: shareWith(({ coverMm }) => coverMm <= BARE.coverMm),
    fleshy: shareWith(({ fleshMm }) => fleshMm >= FLESH.mm),
  };
}

function inFleshAmong(pieces: Piece[], volume: Volume, thresholdHu: number): Piece[] {
  const covered = pieces
    .map((piece) => ({ piece, ...sharesOf(piece, volume, thresholdHu), depths: piece.points.map(([, y]) => y) }))
    .filter(({ bare, fleshy }) => bare <= BARE.share && fleshy >= FLESH.share);
  const largest = Math.max(...covered.map(({ piece }) => piece.mm3));
  const large = covered.filter(({ piece }) => piece.mm3 >= SMALL.sizeShare * largest).flatMap(({ depths }) => depths);
  const [front, back] = [quantile(large, 0), quantile(large, 1)];
  const rangeFor = (bare: number): [number, number] =>
    bare > SMALL.bareShare
      ? [front - SMALL.bareBeyondMm, back + SMALL.bareBeyondMm]
      : [-Infinity, back + SMALL.behindMm];
  return covered.filter(({ depths, bare }) => between(median(depths), rangeFor(bare))).map(({ piece }) => piece);
}

const extentOf = ({ points }: Piece): Vector =>
  [0, 1, 2].map((axis) => points.map((point) => point[axis]!)).map((mm) => Math.max(...mm) - Math.min(...mm)) as Vector;

/** Solid, and as wide as it is long, like the sphere of a test phantom. */
function isLump(piece: Piece): boolean {
  const [x, y, z] = extentOf(piece);
  const least = Math.min(x, y, z);
  return least >= LUMP.mm && Math.max(x, y, z) <= LUMP.aspect * least && piece.mm3 >= LUMP.fill * x * y * z;
}

function runsThrough({ points }: Piece, volume: Volume): boolean {
  const heights = spread(volume.size[2], TABLE.levels).map((k) => volume.origin[2] + k * volume.voxelMm);
  const same = points.filter(([x, y]) => {
    const imaged = heights.map((z) => volume.nearest(x, y, z)).filter((value) => value !== OUTSIDE);
    return imaged.filter((value) => value >= TISSUE_HU).length >= TABLE.lengthShare * imaged.length;
  });
  return same.length >= TABLE.sameShare * points.length;
}

/** The bone of a body; failing that a dry specimen, which is bare all over, without its table. */
export function withoutSupports<P extends Piece>(pieces: P[], volume: Volume, thresholdHu: number): P[] {
  const inFlesh = inFleshAmong(pieces, volume, thresholdHu);
  const loose = pieces.filter((piece) => !runsThrough(piece, volume));
  const isBody = sum(inFlesh.map(({ mm3 }) => mm3)) > MIN_BODY_SHARE * Math.max(0, ...loose.map(({ mm3 }) => mm3));
  if (isBody) return pieces.filter((piece) => inFlesh.includes(piece) || isLump(piece));
  // A length of dry shaft runs through its scan too.
  return loose.length > 0 ? loose : pieces.filter((piece) => extentOf(piece)[0] < TABLE.widthMm);
}
