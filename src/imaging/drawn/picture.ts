import { TISSUE_HU } from '../volume/hounsfield.js';

/** One slice, or the average of several. */
export interface Picture {
  values: Int16Array;
  rows: number;
  columns: number;
}

/** Whether the matter in a picture is mostly even, as that of a computed phantom is. */
export function lacksNoise({ values }: Picture): boolean {
  let balance = 0;
  for (let at = 1, stride = 1 + 2 * (values.length >> 12); at < values.length; at += stride)
    if (values[at]! > TISSUE_HU) balance += values[at] === values[at - 1] ? 2 : -1;
  return balance > 0;
}

export function halved({ values, rows, columns }: Picture): Picture {
  const half = { values: new Int16Array((rows >> 1) * (columns >> 1)), rows: rows >> 1, columns: columns >> 1 };
  for (let y = 0, to = 0; y < half.rows; y++) {
    for (let x = 0, at = 2 * y * columns; x < half.columns; x++, at += 2)
      half.values[to++] = (values[at]! + values[at + 1]! + values[at + columns]! + values[at + columns + 1]!) >> 2;
  }
  return half;
}

/** Pixels, with both ends included. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const widthOf = ({ left, right }: Box): number => right - left + 1;
export const heightOf = ({ top, bottom }: Box): number => bottom - top + 1;

export const around = (a: Box, b: Box): Box => ({
  left: Math.min(a.left, b.left),
  top: Math.min(a.top, b.top),
  right: Math.max(a.right, b.right),
  bottom: Math.max(a.bottom, b.bottom),
});

/** The pixels between two boxes, along the axis where there are more. Negative where they overlap. */
export const gapBetween = (a: Box, b: Box): number =>
  Math.max(a.left - b.right, b.left - a.right, a.top - b.bottom, b.top - a.bottom) - 1;

/** Joins the boxes that lie within `gap` pixels of each other. */
export function joined(boxes: Box[], gap: number): Box[] {
  let apart: Box[] = [];
  for (let box of boxes) {
    for (let count = -1; count !== apart.length;) {
      count = apart.length;
      const near = apart.filter((other) => gapBetween(box, other) <= gap);
      apart = apart.filter((other) => !near.includes(other));
      box = near.reduce(around, box);
    }
    apart.push(box);
  }
  return apart;
}

/** A picture read along its rows, or turned so that its columns are the lines. */
export interface Reading {
  values: Int16Array;
  lines: number;
  length: number;
  /** What is added to an index to move along a line, and to the next line. */
  along: number;
  across: number;
}

export const readingOf = ({ values, rows, columns }: Picture, isTurned: boolean): Reading =>
  isTurned
    ? { values, lines: columns, length: rows, along: columns, across: 1 }
    : { values, lines: rows, length: columns, along: 1, across: columns };

/** Turns a picture's box into that of a turned reading, or back. */
export const turned = ({ left, top, right, bottom }: Box): Box => ({
  left: top,
  top: left,
  right: bottom,
  bottom: right,
});
