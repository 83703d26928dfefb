import { byFormat, hasPlace } from './formats.js';
import { kindOf, type Kind } from './kind.js';
import { stackOf } from './measure.js';
import { byAcquisition, byUid } from './order.js';
import { passesOf } from './passes.js';
import type { Slice, Stack } from './stack.js';
import { FEW_SLICES, ROTATION_VIEWS } from './tolerances.js';

/** Whatever else claims a position (a dose screen, an MR image) gains nothing from being split. */
const SPATIAL_KINDS: Kind[] = ['slice', 'scout', 'enhanced'];
const GUESSED = 'Several passes cover the same positions, and nothing in the headers says which slice is from which.';

const isSpatial = (slice: Slice): boolean => hasPlace(slice) && SPATIAL_KINDS.includes(kindOf(slice.header));

function stacksOfFormat<S extends Slice>(slices: S[]): Stack<S>[] {
  const { passes, guessed } = passesOf(slices);
  return passes.map(stackOf).map((stack) => (guessed ? { ...stack, faults: [...stack.faults, GUESSED] } : stack));
}

/** Splits one series into stacks, the largest first. The result does not depend on the order of `slices`. */
export function splitStacks<S extends Slice>(slices: S[]): Stack<S>[] {
  const formats = byFormat(slices.filter(isSpatial));
  const views = formats.filter((format) => format.length <= FEW_SLICES);
  const rotation = new Set(views.length >= ROTATION_VIEWS ? views : []);
  const loose = [slices.filter((slice) => !isSpatial(slice)), [...rotation].flat()];
  return [
    ...formats.filter((format) => !rotation.has(format)).flatMap(stacksOfFormat),
    ...loose.filter((group) => group.length > 0).map(stackOf),
  ].sort(({ slices: a }, { slices: b }) => b.length - a.length || byAcquisition(a[0]!, b[0]!) || byUid(a[0]!, b[0]!));
}
