import type { Picture } from './picture.js';

/** An average is counted in quarters, so that faint text outlasts the rounding. */
const FINENESS = 4;
const LIMIT = 32_767;

/** The average of some slices. Their noise and anatomy fade in it, and what was drawn on all of them does not. */
export class Average {
  count = 0;
  private readonly sums: Int32Array;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
  ) {
    this.sums = new Int32Array(rows * columns);
  }

  add(values: Int16Array | Int32Array, count = 1): void {
    const { sums } = this;
    for (let at = 0; at < sums.length; at++) sums[at]! += values[at]!;
    this.count += count;
  }

  /** Hands all of its slices to another average. */
  moveTo(other: Average): void {
    other.add(this.sums, this.count);
    this.sums.fill(0);
    this.count = 0;
  }

  picture(): Picture {
    const { sums, rows, columns } = this;
    const values = new Int16Array(sums.length);
    const factor = FINENESS / this.count;
    for (let at = 0; at < sums.length; at++) values[at] = Math.max(-LIMIT, Math.min(LIMIT, sums[at]! * factor));
    return { values, rows, columns };
  }
}
