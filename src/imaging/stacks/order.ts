import { compareText, pairsOf, runsOf } from '../../common/lists.js';
import { sum } from '../../common/statistics.js';
import { dot, normalOf, scale, type Plane, type Vector } from '../../dicom/geometry.js';
import type { Slice } from './stack.js';
import { ORIENTATION_TOLERANCE, SAME_POSITION_MM } from './tolerances.js';

export interface Placed<S extends Slice = Slice> {
  slice: S;
  position: Vector;
  /** Millimetres along the normal. */
  at: number;
}

export const byInstance = (a: Slice, b: Slice): number =>
  (a.header.instanceNumber ?? 0) - (b.header.instanceNumber ?? 0);

/** Earlier first, as far as the headers tell. */
export const byAcquisition = (a: Slice, b: Slice): number =>
  compareText(a.header.acquisitionDate, b.header.acquisitionDate) ||
  compareText(a.header.acquisitionTime, b.header.acquisitionTime) ||
  (a.header.acquisitionNumber ?? 0) - (b.header.acquisitionNumber ?? 0) ||
  byInstance(a, b);

/** The last resort, which makes every order independent of arrival. */
export const byUid = (a: Slice, b: Slice): number => compareText(a.header.sopInstanceUid, b.header.sopInstanceUid);

export const byPosition = (a: Placed, b: Placed): number =>
  a.at - b.at || byAcquisition(a.slice, b.slice) || byUid(a.slice, b.slice);

/** A plane's normal, pointing to the head; for an upright plane, to the back or else the left. */
export function headwardOf(plane: Plane): Vector {
  const normal = normalOf(plane);
  return scale(normal, Math.sign(normal.findLast((part) => Math.abs(part) > ORIENTATION_TOLERANCE) ?? 1));
}

/** That of parallel slices, in whichever order they come. */
export const headwardNormal = (slices: Slice[]): Vector =>
  headwardOf(slices.reduce((a, b) => (byUid(a, b) <= 0 ? a : b)).header.plane!);

export function placeAlong<S extends Slice>(normal: Vector, slices: S[]): Placed<S>[] {
  return slices
    .map((slice) => ({ slice, position: slice.header.plane!.position, at: dot(slice.header.plane!.position, normal) }))
    .sort(byPosition);
}

/** The slices at each position of an ordered list. */
export const levelsOf = <S extends Slice>(ordered: Placed<S>[]): Placed<S>[][] =>
  runsOf(ordered, (level, next) => Math.abs(next.at - level[0]!.at) <= SAME_POSITION_MM);

/** How InstanceNumber changes from one slice to another; 0 where either has none. */
export function numberStep(from: Placed, to: Placed): number {
  const [a, b] = [from.slice.header.instanceNumber, to.slice.header.instanceNumber];
  return a === null || b === null ? 0 : b - a;
}

/** Turns a feet-to-head list round if InstanceNumber mostly grows the other way. */
export function inFileOrder<S extends Slice>(ordered: Placed<S>[]): Placed<S>[] {
  const numbered = levelsOf(ordered.filter(({ slice }) => slice.header.instanceNumber !== null));
  const votes = sum(pairsOf(numbered).map(([from, to]) => Math.sign(numberStep(from[0]!, to[0]!))));
  return votes < 0 ? ordered.toReversed() : ordered;
}
