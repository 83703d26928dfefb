import { pairsOf } from '../../common/lists.js';
import { median } from '../../common/statistics.js';
import { add, degreesBetween, type Vector } from '../../dicom/geometry.js';
import { faultsOf } from './faults.js';
import { byGrid, hasPlace } from './formats.js';
import { byInstance, byUid, headwardNormal, inFileOrder, levelsOf, placeAlong, type Placed } from './order.js';
import type { Slice, Stack, StackGeometry } from './stack.js';
import { movesOf, stepRuns } from './steps.js';

const FEET_TO_HEAD: Vector = [0, 0, 1];

const tidy = (value: number, decimals: number): number => Number(value.toFixed(decimals));

function geometryOf(ordered: Placed[], normal: Vector): StackGeometry {
  const { rows, columns, plane } = ordered[0]!.slice.header;
  const distinct = levelsOf(ordered).map((level) => level[0]!);
  const moves = movesOf(distinct).flatMap(({ move, jumps }) => (jumps ? [] : [move]));
  const thicknesses = ordered.flatMap(({ slice }) => slice.header.sliceThickness ?? []);
  return {
    rows,
    columns,
    pixelSpacing: plane!.spacing,
    orientation: [...plane!.rowDirection, ...plane!.columnDirection],
    sliceThickness: thicknesses.length > 0 ? median(thicknesses, 'down') : null,
    steps: stepRuns(distinct).map(({ mm, count }) => ({ mm: tidy(mm, 4), count })),
    stepMm: tidy(
      median(
        pairsOf(distinct).map(([from, to]) => Math.abs(to.at - from.at)),
        'down',
      ) || 0,
      4,
    ),
    tiltDegrees: moves.length > 0 ? tidy(degreesBetween(normal, moves.reduce(add)), 2) : 0,
    degreesFromAxial: tidy(degreesBetween(normal, FEET_TO_HEAD), 2),
  };
}

/** Orders and measures slices that belong together. Unless they share one grid, the stack has no geometry. */
export function stackOf<S extends Slice>(slices: S[]): Stack<S> {
  if (!slices.every(hasPlace) || byGrid(slices).length !== 1) {
    return { slices: slices.toSorted((a, b) => byInstance(a, b) || byUid(a, b)), geometry: null, faults: [] };
  }
  const normal = headwardNormal(slices);
  const ordered = inFileOrder(placeAlong(normal, slices));
  return {
    slices: ordered.map(({ slice }) => slice),
    geometry: geometryOf(ordered, normal),
    faults: faultsOf(ordered),
  };
}
