// People count slices from the head down, in the viewer and in every reason, whichever way the files run.
import { dot, type Plane } from '../../dicom/geometry.js';
import { headwardOf } from './order.js';

/** The number of each of some parallel planes, from 1. Those at one position keep their order. */
export function numbersFromHead(planes: Plane[]): number[] {
  if (planes.length === 0) return [];
  const normal = headwardOf(planes[0]!);
  const heights = planes.map(({ position }) => dot(position, normal));
  const numbers = Array<number>(planes.length);
  [...heights.keys()].sort((a, b) => heights[b]! - heights[a]!).forEach((index, rank) => (numbers[index] = rank + 1));
  return numbers;
}
