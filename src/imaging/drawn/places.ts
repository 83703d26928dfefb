import { spread } from '../../common/statistics.js';
import { pointAt, type Plane } from '../../dicom/geometry.js';
import type { Drawn, DrawnPlace } from '../../scase/types.js';
import { gapBetween, heightOf, joined, widthOf, type Box } from './picture.js';

const MAX_PLACES = 12;
/** The words of a line and the lines of a label make one place. */
const JOIN_PIXELS = 12;
const MARGIN_PIXELS = 4;

/** What was found on one slice, or in the average of several. */
export interface Sighting {
  first: number;
  last: number;
  boxes: Box[];
}

function placeOf(box: Box, slice: number, plane: Plane): DrawnPlace {
  const { spacing } = plane;
  const centre = pointAt(plane, (box.top + box.bottom) / 2, (box.left + box.right) / 2);
  const diagonal = Math.hypot(widthOf(box) * spacing[1], heightOf(box) * spacing[0]);
  const [x, y, z] = centre.map((mm) => Math.round(mm * 100) / 100);
  return { slice, centre: [x!, y!, z!], radiusMm: Math.ceil(diagonal / 2 + MARGIN_PIXELS * Math.max(...spacing)) };
}

/** Sums up sightings, which are in the order of their slices. A mark that repeats is one place, on its middle slice. */
export function drawnOf(sightings: Sighting[], planes: Plane[]): Drawn | null {
  if (sightings.length === 0) return null;
  const marks: { box: Box; slices: number[] }[] = [];
  for (const { first, last, boxes } of sightings) {
    const slice = (first + last) >> 1;
    for (const box of joined(boxes, JOIN_PIXELS)) {
      const mark = marks.find((other) => gapBetween(box, other.box) < 0);
      if (!mark) marks.push({ box, slices: [slice] });
      else [mark.box, mark.slices[mark.slices.length]] = [joined([mark.box, box], 0)[0]!, slice];
    }
  }
  const kept = marks.length > MAX_PLACES ? spread(marks.length, MAX_PLACES).map((index) => marks[index]!) : marks;
  return {
    slices: sightings.reduce((count, { first, last }) => count + last - first + 1, 0),
    first: sightings[0]!.first,
    last: sightings.at(-1)!.last,
    places: kept.map(({ box, slices }) => {
      const slice = slices[slices.length >> 1]!;
      return placeOf(box, slice, planes[slice]!);
    }),
  };
}
