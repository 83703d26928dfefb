// Thin strokes of exactly one value, several side by side, are ink: what was measured has noise.
import { groupBy } from '../../common/lists.js';
import { around, gapBetween, heightOf, lacksNoise, readingOf, turned, widthOf } from './picture.js';
import type { Box, Picture, Reading } from './picture.js';
import { shapesIn, type Shape } from './shapes.js';

/** Scanners cut off air and metal at such values, which leaves ragged shapes of one value too. */
const [AIR_CUT_HU, METAL_CUT_HU] = [[-1100, -999], 2000] as const;
/** The second is for a shape that is crisp all round and brighter than air, since a blanked box is as wide. */
const [WIDEST_STROKE, WIDEST_CRISP_STROKE] = [10, 20];
/** So many pixels of a value at which nothing is cut off are no chance, whatever their edges are like. */
const TELLING_AREA = 40;
/** More shapes of one value than this are compared with their latest neighbours only. */
const MAX_GROUPS = 64;

const isUncut = ({ value }: Shape): boolean => value < AIR_CUT_HU[0] || (value > AIR_CUT_HU[1] && value < METAL_CUT_HU);

const sizeOf = (box: Box): number => Math.max(widthOf(box), heightOf(box));

/** Gathers the shapes of one value that stand as close as the letters of a word. */
function wordsOf(shapes: Shape[]): Shape[] {
  const words: Shape[] = [];
  for (const shape of shapes) {
    let word = shape;
    const reach = Math.min(40, Math.max(8, sizeOf(shape)));
    for (let n = words.length - 1; n >= Math.max(0, words.length - MAX_GROUPS); n--) {
      if (gapBetween(shape, words[n]!) > reach) continue;
      const other = words.splice(n, 1)[0]!;
      word = {
        ...around(word, other),
        value: word.value,
        area: word.area + other.area,
        edges: word.edges + other.edges,
        crisp: word.crisp + other.crisp,
        apart: word.apart + other.apart,
        quiet: word.quiet + other.quiet,
      };
    }
    words.push(word);
  }
  return words;
}

/** How many strokes are crossed by at least three of the box's lines. */
function runsIn({ values, along, across }: Reading, box: Box, value: number): number {
  const counts: number[] = [];
  for (let line = box.top; line <= box.bottom; line++) {
    let count = 0;
    for (let n = box.left, at = line * across + n * along; n <= box.right; n++, at += along)
      if (values[at] === value && (n === box.left || values[at - along] !== value)) count++;
    counts.push(count);
  }
  return counts.sort((a, b) => b - a)[2] ?? 0;
}

function standsOut(word: Shape): boolean {
  const { area, edges, crisp, apart } = word;
  if (!isUncut(word)) return crisp >= 0.85 * edges;
  return crisp >= 0.65 * edges || (area >= TELLING_AREA && apart >= 0.85 * edges);
}

function isDrawn(picture: Picture, word: Shape, wary: boolean): boolean {
  const { value, area, edges, crisp, quiet } = word;
  // A stroke has two edges for each unit of its length.
  const widest = crisp >= 0.9 * edges && value > AIR_CUT_HU[1] ? WIDEST_CRISP_STROKE : WIDEST_STROKE;
  if (edges < (wary ? 30 : 40) || (2 * area) / edges > widest || !standsOut(word)) return false;
  const isEvenAnyway = quiet > edges / 2 || lacksNoise(picture);
  return [false, true].some((isTurned) => {
    const box = isTurned ? turned(word) : word;
    const strokes = runsIn(readingOf(picture, isTurned), box, value);
    if (strokes < (wary ? 3 : 4)) return false;
    // Where the surroundings have no noise either, only the form of a line of text tells.
    const length = widthOf(box) / heightOf(box);
    return !isEvenAnyway || (length >= 2 && length <= strokes && crisp >= 0.85 * edges);
  });
}

/** Where a picture has ink of one value. */
export function findInk(picture: Picture, wary: boolean): Box[] {
  const shapes = shapesIn(picture).filter(
    (shape) => shape.crisp >= shape.edges / 2 || (isUncut(shape) && shape.apart >= 0.75 * shape.edges),
  );
  const words = [...groupBy(shapes, ({ value }) => value).values()].flatMap(wordsOf);
  return words.filter((word) => isDrawn(picture, word, wary));
}
