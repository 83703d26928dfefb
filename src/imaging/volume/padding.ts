// Which pixels were not imaged. The header declares their values, but some senders declare a value that the patient
// or the air has too. So the likelier a value is to be measured, the more its place has to vouch for it.

type Range = [low: number, high: number];
/** Pixels from one index up to another, within a row. */
export type Run = [from: number, to: number];

export interface StoredImage {
  pixels: Int16Array | Uint16Array;
  columns: number;
  slope: number;
  intercept: number;
}

/** Air with its noise. */
const AIR_HU: Range = [-1200, -800];
/** The ends of the usual 12-bit scale. */
const SCALE_HU: Range = [-1024, 3071];
/** No padding spans all of this, since it would leave no body. */
const BODY_HU: Range = [-500, 500];
/** How far a reconstruction circle may be from the one that fills the image, in pixels. */
const RIM_PIXELS = 2;

function runsIn({ pixels, columns }: StoredImage, [low, high]: Range): Run[] {
  const runs: Run[] = [];
  for (let end = columns; low <= high && end <= pixels.length; end += columns) {
    for (let at = end - columns; at < end; at++) {
      if (pixels[at]! < low || pixels[at]! > high) continue;
      const from = at;
      while (at < end && pixels[at]! >= low && pixels[at]! <= high) at++;
      runs.push([from, at]);
    }
  }
  return runs;
}

/** Both ends of each row, where they lie more than `margin` pixels outside the circle that fills the image. */
function cornersOf({ pixels, columns }: StoredImage, margin: number): Run[] {
  const rows = pixels.length / columns;
  return Array.from({ length: rows }, (_, row): Run[] => {
    const height = (row + 0.5 - rows / 2) / (rows / 2 + margin);
    const chord = (columns / 2 + margin) * Math.sqrt(Math.max(0, 1 - height ** 2));
    const width = Math.max(0, Math.floor(columns / 2 - chord + 0.5));
    return [
      [row * columns, row * columns + width],
      [(row + 1) * columns - width, (row + 1) * columns],
    ];
  }).flat();
}

/** Air's value is padding only around a round field. Inside it, it is the room, a lung or a streak. */
function airPadding(image: StoredImage, [low, high]: Range): Run[] {
  const isPadded = ([from, to]: Run): boolean =>
    image.pixels.subarray(from, to).every((value: number) => value >= low && value <= high);
  if (!cornersOf(image, RIM_PIXELS).every(isPadded)) return [];
  const [near, far] = [cornersOf(image, 0), cornersOf(image, RIM_PIXELS)];
  return near.map((run, index) => (isPadded(run) ? run : far[index]!));
}

const touchesSide = ({ columns }: StoredImage, [from, to]: Run): boolean => from % columns === 0 || to % columns === 0;

/** A tissue's value is padding only at the ends of rows, and only in an image that has a corner of it. */
function tissuePadding(image: StoredImage, range: Range): Run[] {
  const { pixels, columns } = image;
  const isPadded = (at: number): boolean => pixels[at]! >= range[0] && pixels[at]! <= range[1];
  const hasCorner = [0, columns - 2, pixels.length - 2 * columns, pixels.length - columns - 2].some((at) =>
    [at, at + 1, at + columns, at + columns + 1].every(isPadded),
  );
  return hasCorner ? runsIn(image, range).filter((run) => touchesSide(image, run)) : [];
}

/** A value far below air is padding, except at the bottom of a streak, which comes down to it by degrees. */
function darkPadding(image: StoredImage, range: Range): Run[] {
  const isBelowAir = (at: number): boolean => image.pixels[at]! * image.slope + image.intercept < SCALE_HU[0];
  return runsIn(image, range).filter(
    (run) => touchesSide(image, run) || !(isBelowAir(run[0] - 1) || isBelowAir(run[1])),
  );
}

/** The pixels that were not imaged, given the stored values that the header declares as padding. */
export function paddingIn(image: StoredImage, [low, high]: Range): Run[] {
  if (image.slope < 0) return tissuePadding(image, [low, high]);
  const stored = (hu: number): number => Math.round((hu - image.intercept) / image.slope);
  // Limits that were written with the wrong sign lie at opposite ends of the scale, and mean what is beyond them.
  const isInsideOut = low <= stored(BODY_HU[0]) && high >= stored(BODY_HU[1]);
  const ranges: Range[] = isInsideOut
    ? [
        [-Infinity, low],
        [high, Infinity],
      ]
    : [[low, high]];
  const [airFrom, airTo, top] = [stored(AIR_HU[0]), stored(AIR_HU[1]), stored(SCALE_HU[1])];
  return ranges.flatMap(([from, to]) => [
    ...darkPadding(image, [from, Math.min(to, airFrom - 1)]),
    ...(from <= airTo && to >= airFrom ? airPadding(image, [from, to]) : []),
    ...tissuePadding(image, [Math.max(from, airTo + 1), Math.min(to, top)]),
    ...runsIn(image, [Math.max(from, top + 1), to]),
  ]);
}
