// A grid is straight lines in both directions that stand out all the way, however faintly.
import { readingOf, type Box, type Picture, type Reading } from './picture.js';

/** So many lines of the picture are asked. */
const SAMPLES = 40;
const MIN_SAMPLES = 24;
/** In noise, a third of the pixels are brighter than both of their second neighbours. */
const MIN_SHARE = 0.8;
/** A table has straight edges too, but in one direction. */
const MIN_LINES = 2;
const MIN_APART = 6;
/** A dotted line shows in fewer samples, but as spikes of this height and of exactly one value. */
const [DOT_HU, MIN_DOTS] = [300, 6];

/** Where along its lines a picture is crossed from end to end by a ridge or a furrow. */
function crossingsOf({ values, lines, length, along, across }: Reading): number[] {
  if (lines < SAMPLES) return [];
  const [above, below, uneven] = [new Int32Array(length), new Int32Array(length), new Int32Array(length)];
  const [dots, dotValues] = [new Int32Array(length), new Int16Array(length)];
  for (let sample = 0; sample < SAMPLES; sample++) {
    // The samples are unevenly spaced, so that they cannot all fall on the grid's other lines.
    const line = Math.floor(((sample + ((sample * 0.618) % 1)) * lines) / SAMPLES);
    for (let n = 2, at = line * across + 2 * along; n < length - 2; n++, at += along) {
      const before = values[at - 2 * along]! - values[at]!;
      const after = values[at + 2 * along]! - values[at]!;
      above[n]! += (before & after) >>> 31;
      below[n]! += (-before & -after) >>> 31;
      uneven[n]! += (before | after | -before | -after) >>> 31;
      if (before * after <= 0 || Math.min(Math.abs(before), Math.abs(after)) < DOT_HU) continue;
      // A vote for the commonest value, in which any other counts against it.
      if (dots[n] === 0) dotValues[n] = values[at]!;
      dots[n]! += dotValues[n] === values[at] ? 1 : -1;
    }
  }
  const found: number[] = [];
  for (let n = 0; n < length; n++) {
    const standsOut = uneven[n]! >= MIN_SAMPLES && Math.max(above[n]!, below[n]!) >= MIN_SHARE * uneven[n]!;
    if ((standsOut || dots[n]! >= MIN_DOTS) && n - (found.at(-1) ?? -MIN_APART) >= MIN_APART) found.push(n);
  }
  return found;
}

export function findGrid(picture: Picture): Box[] {
  const xs = crossingsOf(readingOf(picture, false));
  const ys = xs.length < MIN_LINES ? [] : crossingsOf(readingOf(picture, true));
  return ys.length < MIN_LINES ? [] : [{ left: xs[0]!, right: xs.at(-1)!, top: ys[0]!, bottom: ys.at(-1)! }];
}
