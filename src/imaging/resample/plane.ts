import { dot, subtract, type Vector } from '../../dicom/geometry.js';
import { SAME_POSITION_MM } from '../stacks/tolerances.js';
import { AIR_HU } from '../volume/hounsfield.js';
import { OUTSIDE } from '../volume/volume.js';
import type { Axis, Grid, Level, Source } from './grid.js';

/** Scanners fill what lies outside the reconstruction circle with this or less. */
const PADDING_HU = -1500;
/** Rounding may put a sample this far outside the source. */
const EDGE_MM = SAME_POSITION_MM;
const EDGE_PIXELS = 0.1;
/** A voxel of which less was scanned is air. Just under half, so that float error does not fray an edge. */
const LEAST_SHARE = 0.499;

const sampleAt = ({ start, samples, pitch }: Axis, n: number): number => start + (n - (samples - 1) / 2) * pitch;

/** One output slice, summed from one source slice at a time, so that an oblique cut need not hold all that it crosses. */
export class PlaneSum {
  private readonly sums: Float64Array;
  private readonly weights: Float64Array;
  /** The first sample of each layer of samples. */
  private readonly corners: Vector[];

  constructor(
    private readonly source: Source,
    private readonly grid: Grid,
    index: number,
  ) {
    const [x, y, z] = grid;
    this.sums = new Float64Array(x.count * y.count);
    this.weights = new Float64Array(x.count * y.count);
    this.corners = Array.from({ length: z.samples }, (_, n) => [
      sampleAt(x, 0),
      sampleAt(y, 0),
      sampleAt(z, n) + index * z.mm,
    ]);
  }

  /** The source slices that have a share in it. */
  levels(): Level[] {
    return this.source.levels.filter((level) => this.corners.some((corner) => this.reaches(level, corner)));
  }

  add(level: Level, values: Int16Array): void {
    const y = this.grid[1];
    for (const corner of this.corners.filter((each) => this.reaches(level, each))) {
      for (let n = 0; n < y.count * y.samples; n++) {
        this.addLine(level, values, [corner[0], sampleAt(y, n), corner[2]], Math.floor(n / y.samples));
      }
    }
  }

  values(): Int16Array {
    const { sums, weights } = this;
    const least = this.grid.reduce((share, { samples }) => share * samples, LEAST_SHARE);
    const { step = 1, empty = AIR_HU } = this.source.scan.scale ?? {};
    const unscanned = Math.max(OUTSIDE, empty / step);
    const values = new Int16Array(sums.length);
    for (let at = 0; at < values.length; at++)
      values[at] = weights[at]! < least ? unscanned : Math.floor(sums[at]! / weights[at]! + 0.5);
    return values;
  }

  private reaches({ below, above }: Level, corner: Vector): boolean {
    const { normal } = this.source;
    const sides = this.grid
      .slice(0, 2)
      .map(({ count, samples, pitch }, axis) => (count * samples - 1) * pitch * normal[axis]!);
    const end = (pick: typeof Math.min): number => sides.reduce((at, side) => at + pick(0, side), dot(corner, normal));
    return end(Math.max) >= below - EDGE_MM && end(Math.min) <= above + EDGE_MM;
  }

  /** Bilinear within the slice, under a weight that falls to nothing at its neighbours. Padding has no weight. */
  private addLine({ position, at, below, above }: Level, values: Int16Array, first: Vector, outRow: number): void {
    const { sums, weights } = this;
    const { normal, toColumns, toRows, scan } = this.source;
    const { rows, columns } = scan;
    const padding = Math.max(OUTSIDE, PADDING_HU / (scan.scale?.step ?? 1));
    const { count, samples, pitch } = this.grid[0];
    const offset = subtract(first, position);
    const [u0, v0, w0] = [dot(offset, toColumns), dot(offset, toRows), dot(offset, normal)];
    const [du, dv, dw] = [toColumns[0] * pitch, toRows[0] * pitch, normal[0] * pitch];
    const [down, up] = [below - at, above - at];
    const [low, high] = [down || -EDGE_MM, up || EDGE_MM];
    if (dw === 0 && (w0 <= low || w0 >= high)) return;
    const ends = dw === 0 ? [0, Infinity] : [(low - w0) / dw, (high - w0) / dw];
    const last = Math.min(count * samples - 1, Math.max(...ends));
    const [fallDown, fallUp] = [down && 1 / down, up && 1 / up];

    for (let n = Math.max(0, Math.ceil(Math.min(...ends))); n <= last; n++) {
      const u = u0 + n * du;
      const v = v0 + n * dv;
      if (u < -EDGE_PIXELS || v < -EDGE_PIXELS || u > columns - 1 + EDGE_PIXELS || v > rows - 1 + EDGE_PIXELS) continue;
      const w = w0 + n * dw;
      const share = 1 - w * (w < 0 ? fallDown : fallUp);
      const column = u | 0;
      const row = v | 0;
      const right = u > 0 ? u - column : 0;
      const lower = v > 0 ? v - row : 0;
      const from = row * columns + column;
      const across = column < columns - 1 ? 1 : 0;
      const under = row < rows - 1 ? from + columns : from;
      const a = values[from]!;
      const b = values[from + across]!;
      const c = values[under]!;
      const d = values[under + across]!;
      const wa = a > padding ? (1 - right) * (1 - lower) : 0;
      const wb = b > padding ? right * (1 - lower) : 0;
      const wc = c > padding ? (1 - right) * lower : 0;
      const wd = d > padding ? right * lower : 0;
      const to = outRow * count + ((n / samples) | 0);
      sums[to]! += share * (wa * a + wb * b + wc * c + wd * d);
      weights[to]! += share * (wa + wb + wc + wd);
    }
  }
}
