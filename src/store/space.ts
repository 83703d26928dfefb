import { statfsSync, type StatsFs } from 'node:fs';
import { stat, statfs } from 'node:fs/promises';
import { BlockedError, onTree } from './errors.js';

const MEGABYTE = 1_000_000;
/** How long a measurement is trusted, since other programs write to the disk too. */
const FRESH_MS = 500;
/** What filing leaves of the reserve on the spool's own disk. It must go on there, as it is what empties the spool. */
const SHARED_PART = 0.1;

/** Some network file systems give no size at all. */
const freeOf = ({ blocks, bavail, bsize }: StatsFs): number => (blocks === 0 ? Infinity : bavail * bsize);

/** Keeps `intake.reserveMegabytes` free under the spool and the tree. */
export class Space {
  private room = 0;
  private staleAt = 0;

  constructor(
    private readonly stateDir: string,
    private readonly dataDir: string,
    private readonly reserveMegabytes: number,
    /** Frees some of the disk under stateDir. False if it has nothing more to give. */
    private readonly makeRoom: () => boolean = () => false,
  ) {}

  /** Counts bytes that are about to go into the spool, or gives the reason why they must not. */
  take(bytes: number): BlockedError | undefined {
    if (bytes >= this.room || performance.now() > this.staleAt) this.measure(bytes);
    if (bytes >= this.room) {
      return new BlockedError(
        `The disk under stateDir is down to its reserve of ${this.reserveMegabytes} MB, so new images are refused. ` +
          'Free some space, or lower intake.reserveMegabytes.',
      );
    }
    this.room -= bytes;
    return undefined;
  }

  requireInTree(bytes: number): Promise<void> {
    return onTree(async () => {
      const [state, tree] = await Promise.all([stat(this.stateDir), stat(this.dataDir)]);
      if (state.dev === tree.dev) this.measure(bytes);
      const disk = await statfs(this.dataDir);
      const needed = bytes + this.reserveMegabytes * MEGABYTE * (state.dev === tree.dev ? SHARED_PART : 1);
      if (freeOf(disk) >= needed) return;
      throw new BlockedError(
        `The disk under dataDir is too full: the next series needs ${Math.ceil(needed / MEGABYTE)} MB free, ` +
          'reserve included. Free some space, or lower intake.reserveMegabytes.',
      );
    });
  }

  /** What is only kept for an undo gives way once the room above the reserve is less than the reserve itself. */
  private measure(wanted: number): void {
    this.staleAt = performance.now() + FRESH_MS;
    try {
      const reserve = this.reserveMegabytes * MEGABYTE;
      do this.room = freeOf(statfsSync(this.stateDir)) - reserve;
      while (this.room <= wanted + reserve && this.makeRoom());
    } catch {
      // The write itself will say what is wrong.
      this.room = Infinity;
    }
  }
}
