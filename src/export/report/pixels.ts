import { createHash } from 'node:crypto';
import type { Slice } from '../../imaging/stacks/stack.js';
import { scanOf, type Scan } from '../../imaging/volume/scan.js';
import { OUTSIDE } from '../../imaging/volume/volume.js';

/** The most that a number holds exactly. */
const PRINT_BYTES = 6;

/** Notes the range and a fingerprint of each slice as it is read, so that the picture and the figures share one reading. */
export class Tally {
  readonly scan: Scan;
  readonly prints = new Set<number>();
  readonly failures = new Map<Slice, unknown>();
  range: [min: number, max: number] | null = null;
  private readonly unread: Set<number>;

  constructor(slices: Slice[], onSlice: () => void) {
    const scan = scanOf(slices);
    this.unread = new Set(slices.keys());
    const read = async (index: number): Promise<Int16Array> => {
      const isNew = this.unread.delete(index);
      if (isNew) onSlice();
      const values = await scan.read(index).catch((error: unknown) => {
        this.failures.set(slices[index]!, error);
        throw error;
      });
      if (isNew) this.note(values);
      return values;
    };
    this.scan = { ...scan, read };
  }

  /** Reads the slices that nobody has asked for. */
  async finish(signal?: AbortSignal): Promise<void> {
    for (const index of this.unread) {
      signal?.throwIfAborted();
      await this.scan.read(index).catch(() => null);
    }
  }

  private note(values: Int16Array): void {
    let min = values.find((value) => value !== OUTSIDE);
    if (min === undefined) return;
    let max = min;
    for (let at = 0; at < values.length; at++) {
      const value = values[at]!;
      if (value < min && value !== OUTSIDE) min = value;
      else if (value > max) max = value;
    }
    this.range = [Math.min(min, this.range?.[0] ?? min), Math.max(max, this.range?.[1] ?? max)];
    // Blank slices are alike without being copies.
    if (min < max) this.prints.add(createHash('sha1').update(values).digest().readUIntBE(0, PRINT_BYTES));
  }
}
