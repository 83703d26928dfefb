// A line of text is a band of crisp strokes that starts and ends abruptly, however its pixels were blended in.
import { bendsAlongColumns, bendsAlongRows, CELL, noiseOf, type Bends } from './bends.js';
import { halved, lacksNoise, readingOf, turned, type Box, type Picture, type Reading } from './picture.js';
import { changesIn, endsAtPadding, isInMetal, likenessIn, slopesIn, strokesIn } from './strokes.js';

/** The widths that are tried and the step between tries, in cells, with the tallest text that each is for. */
const WINDOWS = [
  { width: 3, step: 1, tallest: 24 },
  { width: 8, step: 3, tallest: 64 },
];
const LOWEST = 5;
/** Every line of a band is this many times as busy as the lines before it. */
const ONSET = 2.5;
/** A band ends at a line that has fallen to this share of its mean. */
const FALL = 1 / 6;
/** What is quieter than this, for each pixel, is rounding. */
const FLOOR = 1;
/** Empty lines at either end of a profile, so that text may touch the border. */
const MARGIN = 2;

/**
 * The more a band stands out, the fewer strokes it needs. Crispness is bend for each unit of slope: 2 at a hard edge,
 * and about 1 at the sharpest that a scanner makes of bone or wire.
 */
const BARS = [
  { rise: 2.7, strokes: 4, crispness: 1.25 },
  { rise: 3.5, strokes: 3.3, crispness: 1.25 },
  { rise: 10, strokes: 2.5, crispness: 1.45 },
];
const WARY_BARS = [
  { rise: 2.5, strokes: 3.2, crispness: 1.25 },
  { rise: 3.5, strokes: 2.9, crispness: 1.25 },
  { rise: 6, strokes: 2.4, crispness: 1.4 },
];
/** A band must rise more where anatomy makes the lines beyond it this much busier than noise, or the border hides them. */
const [CLEAR, CROWDED_RISE] = [1.6, 3.5];
/** In a computed phantom, and in pixels that are coarser than a scanner's blur, every bone is crisp. */
const BARS_WITHOUT_BLUR = [{ rise: 5, strokes: 3.3, crispness: 1.45 }];
/** At half the size a table's ribs are crisp too, so only a whole word counts. */
const BARS_WHEN_HALVED = [{ rise: 9, strokes: 6.5, crispness: 1.1 }];
type Bar = (typeof BARS)[number];
/** Lossy compression leaves ripples that are lower than this. */
const MIN_STEP = 40;
const [MIN_LIKENESS, MIN_BIAS] = [0.15, 0.55];
/** No strokes are crisper than this. The bends are then those of something bright just beyond the box. */
const MOST_CRISPNESS = 3;
/** Where the imaged field ends, streaks end as abruptly as text, so only crispness tells them apart. */
const CRISPNESS_AT_PADDING = 1.45;
/** Strokes go back to their ground. The steps that a moving edge leaves in an average are ripples on a larger change. */
const MOST_CHANGE_PER_STEP = 2;

interface Band {
  top: number;
  bottom: number;
  /** How much busier it is than the lines just beyond it. */
  rise: number;
  /** Of all its lines, and of the middle one. */
  bends: number;
  middleBends: number;
}

/** The runs of busy lines in a profile. `floor` stands in for quieter lines, or noise beside padding would be a band. */
function bandsIn(busy: Int32Array, floor: number, tallest: number): Band[] {
  const bands: Band[] = [];
  const lines = busy.length - 2 * MARGIN;
  const least = Math.max(2 * MIN_STEP, Math.ceil(ONSET * floor));
  for (let top = MARGIN; top < lines; top++) {
    if (busy[top]! < least) continue;
    const above = Math.max(floor, Math.min(busy[top - 1]!, busy[top - 2]!));
    let end = top;
    let sum = 0;
    while (end - top <= tallest && busy[end]! >= ONSET * above && busy[end]! * (end - top) >= FALL * sum)
      sum += busy[end++]!;
    const height = end - top;
    if (height < LOWEST || height > tallest || height === lines) continue;
    const beyond = Math.max(above, Math.min(busy[end]!, busy[end + 1]!));
    const rise = sum / height / beyond;
    const isClear = beyond <= CLEAR * floor && top > MARGIN && end < lines + MARGIN;
    if (rise < (isClear ? ONSET : CROWDED_RISE)) continue;
    const middleBends = busy[(top + end - 1) >> 1]!;
    bands.push({ top: top - MARGIN, bottom: end - 1 - MARGIN, rise, bends: sum, middleBends });
  }
  return bands;
}

function isLettering(reading: Reading, box: Box, { rise, bends, middleBends }: Band, all: Bar[]): boolean {
  // Most bands are anatomy, which one line is enough to show.
  const middle = (box.top + box.bottom) >> 1;
  if (middleBends < slopesIn(reading, { left: box.left, right: box.right, top: middle, bottom: middle }).total)
    return false;
  const slopes = slopesIn(reading, box);
  const crispness = bends / slopes.total;
  const bars = all.filter((bar) => rise >= bar.rise && crispness >= bar.crispness);
  if (bars.length === 0 || crispness > MOST_CRISPNESS || slopes.steepest < MIN_STEP) return false;
  const strokes = strokesIn(reading, box, slopes);
  return (
    bars.some((bar) => strokes >= bar.strokes) &&
    (crispness >= CRISPNESS_AT_PADDING || !endsAtPadding(reading, box)) &&
    likenessIn(reading, box) >= MIN_LIKENESS &&
    changesIn(reading, box).some(
      ({ bias, size }) => bias >= MIN_BIAS && size <= MOST_CHANGE_PER_STEP * slopes.steepest,
    ) &&
    !isInMetal(reading, box)
  );
}

function findIn(reading: Reading, bends: Bends, bars: Bar[]): Box[] {
  const { lines } = reading;
  const { sums, cells } = bends;
  const noise = Math.max(FLOOR * CELL, noiseOf(bends));
  // From here on each cell holds its own bends and those of all before it.
  for (let at = lines; at < sums.length; at++) sums[at]! += sums[at - lines]!;
  const found: Box[] = [];
  const busy = new Int32Array(lines + 2 * MARGIN);
  for (const { width: wanted, step, tallest } of WINDOWS) {
    const width = Math.min(wanted, cells);
    for (let start = 0; width > 0 && start < cells - width + step; start += step) {
      const first = Math.min(start, cells - width);
      const [before, last] = [(first - 1) * lines, (first + width - 1) * lines];
      if (first === 0) busy.set(sums.subarray(last, last + lines), MARGIN);
      else for (let line = 0; line < lines; line++) busy[line + MARGIN] = sums[last + line]! - sums[before + line]!;
      for (const band of bandsIn(busy, width * noise, tallest)) {
        const box = { left: first * CELL + 1, right: (first + width) * CELL, top: band.top, bottom: band.bottom };
        if (isLettering(reading, box, band, bars)) found.push(box);
      }
    }
  }
  return found;
}

const findBothWays = (picture: Picture, bars: Bar[]): Box[] => [
  ...findIn(readingOf(picture, false), bendsAlongRows(picture), bars),
  ...findIn(readingOf(picture, true), bendsAlongColumns(picture), bars).map(turned),
];

/** Text that was enlarged after it was drawn is blurred, and is crisp again at half the size. */
export const findEnlargedLettering = (picture: Picture): Box[] =>
  findBothWays(halved(picture), BARS_WHEN_HALVED).map(({ left, top, right, bottom }) => ({
    ...{ left: 2 * left, top: 2 * top },
    ...{ right: 2 * right + 1, bottom: 2 * bottom + 1 },
  }));

/** Where a picture has lines of text or the ticks of a ruler, level or turned by a right angle. */
export function findLettering(picture: Picture, wary: boolean, isCoarse = false): Box[] {
  return findBothWays(picture, isCoarse || lacksNoise(picture) ? BARS_WITHOUT_BLUR : wary ? WARY_BARS : BARS);
}
