import { compareText, groupsAlike, pairsOf, runsOf } from '../../common/lists.js';
import { sum } from '../../common/statistics.js';
import { distance } from '../../dicom/geometry.js';
import {
  byAcquisition,
  byInstance,
  byPosition,
  byUid,
  headwardNormal,
  levelsOf,
  numberStep,
  placeAlong,
  type Placed,
} from './order.js';
import type { Slice } from './stack.js';
import { movesOf, sameStep, stepRuns } from './steps.js';
import { FEW_SLICES, MAX_PASSES, SAME_POSITION_MM, SIDEWAYS_MM } from './tolerances.js';

/**
 * No attribute tells passes apart on every scanner. So the slices are parted in several ways, and the way that
 * leaves the least disorder wins. Leaving them together is one of the ways, and each further pass has a price.
 */

/** Slices from feet to head. */
type Pass<S extends Slice = Slice> = Placed<S>[];

const labelOf = ({ slice: { header } }: Placed): string =>
  JSON.stringify([header.acquisitionNumber, header.sliceThickness, header.imageType, header.seriesDescription]);

/** Cuts wherever the next InstanceNumber is not one more step the same way. */
function sweepsOf<S extends Slice>(slices: Pass<S>): Pass<S>[] {
  const numbered = slices.toSorted((a, b) => byInstance(a.slice, b.slice));
  return runsOf(numbered, (sweep, next) => {
    const step = next.at - sweep.at(-1)!.at;
    return Math.abs(step) > SAME_POSITION_MM && (sweep.length === 1 || sameStep(step, sweep[1]!.at - sweep[0]!.at));
  }).map((sweep) => sweep.sort(byPosition));
}

/** Orders the slices at one position; 0 if nothing in their headers tells them apart. */
const withinLevel = (a: Placed, b: Placed): number =>
  byAcquisition(a.slice, b.slice) ||
  compareText(labelOf(a), labelOf(b)) ||
  (distance(a.position, b.position) > SIDEWAYS_MM ? a.position[0] - b.position[0] || a.position[1] - b.position[1] : 0);

/** The first slice at each position, then the second, and so on. */
function layersOf<S extends Slice>(slices: Pass<S>): Pass<S>[] {
  const layers: Pass<S>[] = [];
  for (const level of levelsOf(slices)) {
    level.sort((a, b) => withinLevel(a, b) || byUid(a.slice, b.slice));
    level.forEach((placed, depth) => (layers[depth] ??= []).push(placed));
  }
  return layers;
}

/** Joins pieces end to end, in the order of their making. Null if too many of them overlap. */
function chain<S extends Slice>(pieces: Pass<S>[]): Pass<S>[] | null {
  const passes: { pieces: Pass<S>[]; low: number; high: number }[] = [];
  for (const piece of pieces.toSorted((a, b) => byAcquisition(a[0]!.slice, b[0]!.slice))) {
    const [low, high] = [piece[0]!.at, piece.at(-1)!.at];
    const apart = passes.map((pass) => Math.max(low - pass.high, pass.low - high));
    const nearest = Math.min(...apart.filter((mm) => mm > SAME_POSITION_MM));
    const pass = passes[apart.findLastIndex((mm) => mm > SAME_POSITION_MM && mm <= nearest + SAME_POSITION_MM)];
    if (pass) {
      pass.pieces.push(piece);
      [pass.low, pass.high] = [Math.min(pass.low, low), Math.max(pass.high, high)];
    } else if (passes.push({ pieces: [piece], low, high }) > MAX_PASSES) return null;
  }
  return passes.map((pass) => pass.pieces.flat().sort(byPosition));
}

/** A few slices are no pass: they join the longest one, where they show as a fault. */
function withoutFragments<S extends Slice>(passes: Pass<S>[]): Pass<S>[] {
  const [longest = [], ...others] = passes.toSorted((a, b) => b.length - a.length);
  const fragments = others.filter((pass) => pass.length <= FEW_SLICES).flat();
  return [[...longest, ...fragments].sort(byPosition), ...others.filter((pass) => pass.length > FEW_SLICES)];
}

/** How often a value comes back after another has taken over. */
const returnsIn = (values: unknown[]): number =>
  runsOf(values, (run, next) => run[0] === next).length - new Set(values).size;

/** Counts the places where positions, and where numbers, break their pattern. */
function disorderOf(pass: Pass): { spatial: number; numbering: number } {
  const distinct = levelsOf(pass).map((level) => level[0]!);
  const repeats = pass.length - distinct.length;
  const stepChanges = Math.max(0, stepRuns(distinct).length - 1);
  const jumps = movesOf(distinct).filter((move) => move.jumps).length;
  const increments = pairsOf(distinct).map(([from, to]) => numberStep(from, to));
  const returns =
    returnsIn(distinct.map(({ slice }) => slice.header.acquisitionNumber)) +
    returnsIn(distinct.map(({ slice }) => slice.header.acquisitionTime));
  return {
    spatial: repeats + stepChanges + jumps,
    numbering: pairsOf(increments).filter(([a, b]) => a !== b).length + returns,
  };
}

function judge<S extends Slice>(passes: Pass<S>[]): { passes: Pass<S>[]; spatial: number; cost: number } {
  const disorders = passes.map(disorderOf);
  const spatial = sum(disorders.map((disorder) => disorder.spatial));
  const numbering = sum(disorders.map((disorder) => disorder.numbering));
  return { passes, spatial, cost: spatial + numbering + FEW_SLICES * (passes.length - 1) };
}

/** Parts slices of one format into the passes that overlap. `guessed` says that the headers left a choice open. */
export function passesOf<S extends Slice>(slices: S[]): { passes: S[][]; guessed: boolean } {
  const all = placeAlong(headwardNormal(slices), slices);
  const whole = judge([all]);
  if (whole.cost <= FEW_SLICES) return { passes: [slices], guessed: false };

  const labelled = groupsAlike(all, labelOf);
  const timed = labelled.flatMap((group) => groupsAlike(group, ({ slice }) => slice.header.acquisitionTime));
  // Among slices that lie evenly, numbers that come again and again mean nothing.
  const numbers = new Set(slices.map(({ header }) => header.instanceNumber));
  const swept = whole.spatial === 0 && numbers.size < slices.length ? null : chain(labelled.flatMap(sweepsOf));
  const { passes } = [chain(labelled), swept, chain(timed), layersOf(all)]
    .flatMap((parts) => (parts ? [judge(withoutFragments(parts))] : []))
    // Odd numbering alone must not tear evenly spaced slices into uneven stacks.
    .filter(({ spatial }) => spatial <= whole.spatial)
    .reduce((best, other) => (other.cost < best.cost ? other : best), whole);

  const passOf = new Map(passes.flatMap((pass) => pass.map((placed) => [placed, pass] as const)));
  const guessed = levelsOf(all).some((level) =>
    pairsOf(level.sort(withinLevel)).some(([a, b]) => passOf.get(a) !== passOf.get(b) && withinLevel(a, b) === 0),
  );
  return { passes: passes.map((pass) => pass.map(({ slice }) => slice)), guessed };
}
