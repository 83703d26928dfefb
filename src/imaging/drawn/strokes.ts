// What the lines of a box cross. The box must leave a pixel free at both ends of its lines.
import { heightOf, widthOf, type Box, type Reading } from './picture.js';

/** A slope is the side of a stroke from this share of a line's steepest one. */
const SIDE_SHARE = 0.35;
/** Nothing in a body is this bright but dense bone and metal, whose grain and streaks are as crisp as strokes. */
const DENSE_HU = 1000;
const [MOST_DENSE_SHARE, SOLID_PIXELS] = [0.7, 9];
const PADDING_HU = -1400;

export interface Slopes {
  /** The size of all steps from one pixel to the next. */
  total: number;
  /** The largest step of a line, on average. */
  steepest: number;
}

export function slopesIn({ values, along, across }: Reading, box: Box): Slopes {
  let total = 0;
  let steepest = 0;
  for (let line = box.top; line <= box.bottom; line++) {
    let most = 0;
    for (let n = box.left, at = line * across + n * along; n <= box.right; n++, at += along) {
      const slope = Math.abs(values[at]! - values[at - along]!);
      most = Math.max(most, slope);
      total += slope;
    }
    steepest += most;
  }
  return { total, steepest: steepest / heightOf(box) };
}

/** How many strokes a line crosses, on average. Each has a side that rises and one that falls. */
export function strokesIn({ values, along, across }: Reading, box: Box, { steepest }: Slopes): number {
  let sides = 0;
  for (let line = box.top; line <= box.bottom; line++) {
    let sign = 0;
    for (let n = box.left, at = line * across + n * along; n <= box.right; n++, at += along) {
      const slope = values[at]! - values[at - along]!;
      if (Math.abs(slope) < SIDE_SHARE * steepest || Math.sign(slope) === sign) continue;
      sign = Math.sign(slope);
      sides++;
    }
  }
  return sides / 2 / heightOf(box);
}

/** How alike the bends of neighbouring lines are: near 1 for upright strokes, and near 0 for grain. */
export function likenessIn({ values, along, across }: Reading, box: Box): number {
  const bendAt = (at: number): number => 2 * values[at]! - values[at - along]! - values[at + along]!;
  let power = 0;
  let shared = 0;
  for (let line = box.top; line <= box.bottom; line++) {
    for (let n = box.left, at = line * across + n * along; n <= box.right; n++, at += along) {
      power += bendAt(at) ** 2;
      if (line > box.top) shared += bendAt(at) * bendAt(at - across);
    }
  }
  return shared / power;
}

function isPadded({ values, along, across }: Reading, box: Box, line = (box.top + box.bottom) >> 1): boolean {
  for (let n = box.left; n <= box.right; n++) if (values[line * across + n * along]! <= PADDING_HU) return true;
  return false;
}

const groundsOf = ({ lines }: Reading, { top, bottom }: Box): number[] =>
  [top - 2, bottom + 2].filter((line) => line >= 0 && line < lines);

export const endsAtPadding = (reading: Reading, box: Box): boolean =>
  !isPadded(reading, box) && groundsOf(reading, box).some((line) => isPadded(reading, box, line));

export interface Change {
  /** Ink moves every pixel the same way from its ground, which gives 1. Streaks swing both ways, which gives 0. */
  bias: number;
  /** How far a pixel is from its ground, on average. */
  size: number;
}

/** How the box differs from the line before it, and from the line after it. */
export function changesIn(reading: Reading, box: Box): Change[] {
  const { values, along, across } = reading;
  // All that was imaged is brighter than the padding beside it, which is the ground only of what lies in it.
  const isInPadding = isPadded(reading, box);
  const grounds = groundsOf(reading, box).filter((line) => isInPadding || !isPadded(reading, box, line));
  return grounds.map((ground) => {
    let sum = 0;
    let size = 0;
    for (let line = box.top; line <= box.bottom; line++) {
      for (let n = box.left; n <= box.right; n++) {
        const beside = values[ground * across + n * along]!;
        if (beside >= DENSE_HU) continue;
        const change = values[line * across + n * along]! - beside;
        sum += change;
        size += Math.abs(change);
      }
    }
    return { bias: size > 0 ? Math.abs(sum) / size : 0, size: size / (widthOf(box) * heightOf(box)) };
  });
}

/** Text shows its ground between the strokes, and has no solid block. */
export function isInMetal({ values, along, across }: Reading, box: Box): boolean {
  // The side of the largest dense square that ends at each pixel of the line before.
  let sides = new Int32Array(widthOf(box) + 1);
  let dense = 0;
  for (let line = box.top; line <= box.bottom; line++) {
    const next = new Int32Array(sides.length);
    for (let n = 1; n < sides.length; n++) {
      if (values[line * across + (box.left + n - 1) * along]! < DENSE_HU) continue;
      dense++;
      next[n] = 1 + Math.min(next[n - 1]!, sides[n]!, sides[n - 1]!);
      if (next[n]! >= SOLID_PIXELS) return true;
    }
    sides = next;
  }
  return dense > MOST_DENSE_SHARE * widthOf(box) * heightOf(box);
}
