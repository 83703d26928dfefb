import { groupsAlike, runsOf } from '../../common/lists.js';
import type { Plane } from '../../dicom/geometry.js';
import { isColour, kindOf } from './kind.js';
import type { Slice } from './stack.js';
import { ORIENTATION_TOLERANCE, PIXEL_SPACING_MM } from './tolerances.js';

const MEASURES: { of: (plane: Plane) => number; tolerance: number }[] = [
  ...([0, 1] as const).map((axis) => ({ of: (plane: Plane) => plane.spacing[axis], tolerance: PIXEL_SPACING_MM })),
  ...([0, 1, 2] as const).flatMap((axis) => [
    { of: (plane: Plane) => plane.rowDirection[axis], tolerance: ORIENTATION_TOLERANCE },
    { of: (plane: Plane) => plane.columnDirection[axis], tolerance: ORIENTATION_TOLERANCE },
  ]),
];

export const hasPlace = ({ header }: Slice): boolean => header.hasPixels && header.plane !== null && header.frames <= 1;

/** Groups slices that have a place by matrix, pixel spacing and orientation. */
export function byGrid<S extends Slice>(slices: S[]): S[][] {
  let groups = groupsAlike(slices, ({ header }) => [header.rows, header.columns]);
  // Sorting and cutting, unlike rounding to a key, never parts two values that differ only by noise.
  for (const { of, tolerance } of MEASURES) {
    const value = (slice: S): number => of(slice.header.plane!);
    groups = groups.flatMap((group) =>
      runsOf(
        group.toSorted((a, b) => value(a) - value(b)),
        (run, slice) => value(slice) - value(run[0]!) <= tolerance,
      ),
    );
  }
  return groups;
}

/** Groups slices that have a place by everything that must be the same throughout a volume. */
export function byFormat<S extends Slice>(slices: S[]): S[][] {
  return groupsAlike(slices, ({ header }) => [
    kindOf(header),
    isColour(header),
    header.burnedInAnnotation,
    header.kernel,
    header.frameOfReferenceUid,
  ]).flatMap(byGrid);
}
