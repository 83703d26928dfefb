// How busy each short piece of each row and column is. This pass touches every pixel, so it is written for speed.
import type { Picture } from './picture.js';

/** Bends are summed over this many pixels, from the second of a line on. */
export const CELL = 8;

/** The size of the second differences along lines, cell by cell, and within a cell line by line. */
export interface Bends {
  sums: Int32Array;
  cells: number;
}

const size = (bend: number): number => ((bend ^ (bend >> 31)) - (bend >> 31)) | 0;
const cellsIn = (length: number): number => Math.max(0, Math.floor((length - 2) / CELL));

/** Of the cell that begins one step after `at`. */
function bendsFrom(values: Int16Array, at: number, step: number): number {
  const b = values[(at + step) | 0]!;
  const c = values[(at + 2 * step) | 0]!;
  const d = values[(at + 3 * step) | 0]!;
  const e = values[(at + 4 * step) | 0]!;
  const f = values[(at + 5 * step) | 0]!;
  const g = values[(at + 6 * step) | 0]!;
  const h = values[(at + 7 * step) | 0]!;
  const i = values[(at + 8 * step) | 0]!;
  const early = size(values[at]! - b - b + c) + size(b - c - c + d) + size(c - d - d + e) + size(d - e - e + f);
  const late = size(e - f - f + g) + size(f - g - g + h) + size(g - h - h + i);
  return (early + late + size(h - i - i + values[(at + 9 * step) | 0]!)) | 0;
}

export function bendsAlongRows({ values, rows, columns }: Picture): Bends {
  const cells = cellsIn(columns);
  const sums = new Int32Array(cells * rows);
  for (let y = 0; y < rows; y++)
    for (let cell = 0; cell < cells; cell++) sums[cell * rows + y] = bendsFrom(values, y * columns + cell * CELL, 1);
  return { sums, cells };
}

export function bendsAlongColumns({ values, rows, columns }: Picture): Bends {
  const cells = cellsIn(rows);
  const sums = new Int32Array(cells * columns);
  for (let cell = 0; cell < cells; cell++)
    for (let x = 0; x < columns; x++) sums[cell * columns + x] = bendsFrom(values, cell * CELL * columns + x, columns);
  return { sums, cells };
}

/** The usual bend of a cell that is not blank. In a picture that is nearly all blank, the rest is no noise. */
export function noiseOf({ sums }: Bends): number {
  const some: number[] = [];
  const step = 1 + 2 * (sums.length >> 9);
  for (let at = 0; at < sums.length; at += step) if (sums[at]! > 0) some.push(sums[at]!);
  return some.length * step > 0.1 * sums.length ? Int32Array.from(some).sort()[some.length >> 1]! : 0;
}
