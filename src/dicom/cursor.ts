import { setImmediate as nextTurn } from 'node:timers/promises';
import { formatTag, type Tag } from './dataset.js';
import { DicomError } from './error.js';
import { MAX_HEADER_BYTES, MIB } from './limits.js';
import type { Source } from './source.js';

/** Holds a whole CT header. */
const WINDOW_BYTES = 16 * 1024;
const READS_PER_TURN = 8;

/** A walk yields the number of bytes that it needs at the cursor, so the same code reads buffers, files and streams. */
export type Walk<Result> = Generator<number, Result, void>;

export const cutOff = (tag: Tag): DicomError => new DicomError(`The dataset is cut off at ${formatTag(tag)}`);

/** A position in a run of bytes, of which only a window is in memory. */
export class Cursor {
  private windowStart = 0;
  private spent = 0;
  position = 0;

  constructor(public window: Buffer = Buffer.alloc(0)) {}

  /** The position, within the window. */
  get at(): number {
    return this.position - this.windowStart;
  }

  get available(): number {
    return this.window.length - this.at;
  }

  /** Counts memory that the walk keeps. */
  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent > MAX_HEADER_BYTES) {
      throw new DicomError(`The header is larger than the limit of ${MAX_HEADER_BYTES / MIB} MiB`);
    }
  }

  *need(length: number, tag: Tag): Walk<void> {
    if (this.available < length) yield length;
    if (this.available < length) throw cutOff(tag);
  }

  /** Passes over a value, and tells whether its last byte is there. */
  *skip(length: number): Walk<boolean> {
    if (length === 0) return true;
    this.position += length - 1;
    if (this.available < 1) yield 1;
    this.position += 1;
    return this.available >= 0;
  }

  /** Runs a walk whose bytes are all in the window. */
  runInMemory<Result>(walk: Walk<Result>): Result {
    for (;;) {
      const step = walk.next();
      if (step.done) return step.value;
    }
  }

  async run<Result>(walk: Walk<Result>, source: Source): Promise<Result> {
    for (let reads = 1; ; reads++) {
      const step = walk.next();
      if (step.done) return step.value;
      if (reads % READS_PER_TURN === 0) await nextTurn();
      this.window = await source.read(this.position, Math.max(step.value, WINDOW_BYTES));
      this.windowStart = this.position;
    }
  }
}
