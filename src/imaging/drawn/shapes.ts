// Ink that replaces pixels leaves shapes of exactly one value. This finds such shapes, and measures their edges.
import type { Box, Picture } from './picture.js';

/** An area that is this many pixels across is padding, clamped air or a blanked face. */
const THICK = 32;
const MIN_AREA = 5;
/** Smooth noise moves by less from pixel to pixel. */
const MIN_STEP = 6;
/** The step between the grey levels of an 8-bit copy of the whole scale, with room to spare. */
const MAX_GRAIN = 40;
/** At a crisp edge, the step is this many times what the next pixel adds to it. */
const [HARDNESS, BLENDED_HARDNESS] = [4, 5];

/** Touching pixels of one value, or a group of such shapes. */
export interface Shape extends Box {
  value: number;
  area: number;
  /** Sides of its pixels that face another value. The rest count some of these. */
  edges: number;
  crisp: number;
  /** Where the surroundings are well apart from the value. */
  apart: number;
  /** Where the surroundings are as free of noise as the shape. */
  quiet: number;
}

/** Which fill has reached each pixel. It is kept between pictures, since clearing it is cheaper than making it. */
let reached = new Int32Array(0);
let queue = new Int32Array(0);

function isThick({ values, rows, columns }: Picture, at: number): boolean {
  const value = values[at];
  const x = at % columns;
  const y = (at - x) / columns;
  for (let corner = 0; corner < 4; corner++) {
    const dx = corner & 1 ? 1 : -1;
    const dy = corner & 2 ? columns : -columns;
    if (corner & 1 ? x + THICK >= columns : x < THICK) continue;
    if (corner & 2 ? y + THICK >= rows : y < THICK) continue;
    let n = THICK;
    while (
      n > 0 &&
      values[at + n * (dx + dy)] === value &&
      values[at + n * dx] === value &&
      values[at + n * dy] === value
    )
      n -= 2;
    if (n === 0) return true;
  }
  return false;
}

/** Puts the shape's pixels in the queue and counts them. Gives 0 for a part of a thick area. */
function fill(picture: Picture, seed: number): number {
  const { values, rows, columns } = picture;
  const value = values[seed];
  const mark = seed + 1;
  let count = 1;
  queue[0] = seed;
  reached[seed] = mark;
  for (let n = 0; n < count; n++) {
    const at = queue[n]!;
    if (n % 32 === 8 && isThick(picture, at)) return 0;
    const x = at % columns;
    const from = x > 0 ? -1 : 0;
    const to = x < columns - 1 ? 1 : 0;
    const last = at + columns < rows * columns ? at + columns : at;
    for (let line = at >= columns ? at - columns : at; line <= last; line += columns) {
      for (let next = line + from; next <= line + to; next++) {
        if (values[next] !== value || reached[next] === mark) continue;
        if (reached[next] !== 0) return 0;
        reached[next] = mark;
        queue[count++] = next;
      }
    }
  }
  return count;
}

/** The least step that is no noise. It is larger in an image of few grey levels, where every area is even. */
function leastStepIn({ values }: Picture): number {
  const steps = new Set<number>();
  for (let at = 1, stride = 1 + 2 * (values.length >> 10); at < values.length; at += stride) {
    const step = Math.abs(values[at]! - values[at - 1]!);
    if (step === 1) return MIN_STEP;
    if (step > 0) steps.add(step);
  }
  return steps.size < 4 ? MIN_STEP : Math.max(MIN_STEP, 2.5 * Math.min(MAX_GRAIN, ...steps));
}

/** Whether the values leap from a pixel to their surroundings at once, or over one blended pixel. */
function isCrisp(values: Int16Array, at: number, step: number, least: number): boolean {
  const first = values[at + step]! - values[at]!;
  const second = values[at + 2 * step]! - values[at]!;
  const third = values[at + 3 * step]! - values[at]!;
  return (
    Math.abs(first) >= Math.max(least, HARDNESS * Math.abs(second - first)) ||
    Math.abs(second) >= Math.max(least, BLENDED_HARDNESS * Math.abs(third - second))
  );
}

function addEdge(shape: Shape, values: Int16Array, at: number, step: number, least: number): void {
  const second = values[at + 2 * step]!;
  // A gap of one pixel has no surroundings to go by.
  if (values[at + step] === shape.value || second === shape.value) return;
  shape.edges++;
  if (isCrisp(values, at, step, least)) shape.crisp++;
  if (Math.abs(second - shape.value) >= 2 * least) shape.apart++;
  if (second === values[at + 3 * step]) shape.quiet++;
}

function measure({ values, rows, columns }: Picture, area: number, least: number): Shape {
  const value = values[queue[0]!]!;
  const shape = { left: columns, top: rows, right: 0, bottom: 0, value, area, edges: 0, crisp: 0, apart: 0, quiet: 0 };
  for (let n = 0; n < area; n++) {
    const at = queue[n]!;
    const x = at % columns;
    const y = (at - x) / columns;
    if (x < shape.left) shape.left = x;
    if (x > shape.right) shape.right = x;
    if (y < shape.top) shape.top = y;
    if (y > shape.bottom) shape.bottom = y;
    if (x >= 3) addEdge(shape, values, at, -1, least);
    if (x < columns - 3) addEdge(shape, values, at, 1, least);
    if (y >= 3) addEdge(shape, values, at, -columns, least);
    if (y < rows - 3) addEdge(shape, values, at, columns, least);
  }
  return shape;
}

/** The first pixel from `from` on that is the middle of three alike in one direction, with a step beside it in the other. */
function nextSeed(values: Int16Array, columns: number, least: number, from: number, end: number): number {
  let before = values[from - 1]!;
  let value = values[from]!;
  for (let at = from; at < end; at++) {
    const after = values[at + 1]!;
    const level = Math.abs(before - value) | Math.abs(after - value);
    const upright = Math.abs(values[at - columns]! - value) | Math.abs(values[at + columns]! - value);
    // Negative where one is 0 and the other large. Tests with branches of their own take twice as long in noise.
    if ((((level - 1) | (upright - 1)) & (least - 1 - level - upright)) < 0) return at;
    before = value;
    value = after;
  }
  return end;
}

/** The thin shapes that have three pixels in a line, with a crisp edge beside them. */
export function shapesIn(picture: Picture): Shape[] {
  const { values, columns } = picture;
  if (reached.length === values.length) reached.fill(0);
  else [reached, queue] = [new Int32Array(values.length), new Int32Array(values.length)];
  const least = Math.ceil(leastStepIn(picture));
  const shapes: Shape[] = [];
  const end = values.length - 3 * columns;
  for (let at = 3 * columns; (at = nextSeed(values, columns, least, at, end)) < end; at++) {
    if (reached[at] !== 0) continue;
    const side = values[at - 1] === values[at] && values[at + 1] === values[at] ? columns : 1;
    if (!isCrisp(values, at, side, least) && !isCrisp(values, at, -side, least)) continue;
    const area = fill(picture, at);
    if (area >= MIN_AREA) shapes.push(measure(picture, area, least));
  }
  return shapes;
}
