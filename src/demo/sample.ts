import { Hounsfield, type Part } from './body/part.js';
import { clamp, type Shape } from './body/shapes.js';

/** Square pixels in an axial plane: columns run to the patient's left, rows to the back. */
export interface Grid {
  /** The centre of the first pixel. */
  x: number;
  y: number;
  spacing: number;
  columns: number;
  rows: number;
}

/** Lowers `distances` to the shape's own, within its box only. */
function measure(shape: Shape, grid: Grid, z: number, distances: Float32Array): void {
  const { x, y, spacing, columns, rows } = grid;
  const firstColumn = Math.max(0, Math.floor((shape.low[0] - x) / spacing));
  const lastColumn = Math.min(columns - 1, Math.ceil((shape.high[0] - x) / spacing));
  const lastRow = Math.min(rows - 1, Math.ceil((shape.high[1] - y) / spacing));
  const distance = shape.sectionAt(z);
  for (let row = Math.max(0, Math.floor((shape.low[1] - y) / spacing)); row <= lastRow; row++) {
    for (let column = firstColumn; column <= lastColumn; column++) {
      const index = row * columns + column;
      distances[index] = Math.min(distances[index]!, distance(x + column * spacing, y + row * spacing));
    }
  }
}

function meets({ low, high }: Shape, { x, y, spacing, columns }: Grid, z: number): boolean {
  return z > low[2] - spacing && z < high[2] + spacing && high[0] > x && low[0] < x + columns * spacing && high[1] > y;
}

/** Noise-free Hounsfield values. A pixel on a surface mixes both sides, as partial volume does. */
export function sampleSlice(parts: Part[], grid: Grid, z: number): Float32Array {
  const slice = new Float32Array(grid.columns * grid.rows).fill(Hounsfield.Air);
  const distances = new Float32Array(slice.length);
  const reach = grid.spacing / 2;
  for (const part of parts) {
    const shapes = part.shapes.filter((shape) => meets(shape, grid, z));
    if (shapes.length === 0) continue;
    distances.fill(reach + 1);
    for (const shape of shapes) measure(shape, grid, z, distances);
    for (let index = 0; index < slice.length; index++) {
      const distance = distances[index]!;
      if (distance >= reach) continue;
      slice[index]! += (part.hounsfieldAt(-distance) - slice[index]!) * clamp(0.5 - distance / grid.spacing);
    }
  }
  return slice;
}

/** A view from the front: for each height, one row of mean values along y. */
export function project(parts: Part[], grid: Grid, heights: number[]): Int16Array {
  const rows = heights.flatMap((z) => {
    const sums = new Array<number>(grid.columns).fill(0);
    sampleSlice(parts, grid, z).forEach((value, index) => (sums[index % grid.columns]! += value));
    return sums.map((sum) => Math.round(sum / grid.rows));
  });
  return Int16Array.from(rows);
}
