import { Settler } from '../../pipeline/settle.js';
import type { Node } from '../node.js';
import { takePort, type Listening } from '../serve/listening.js';

/** Long enough to outlast another command's look at the lock. */
const LOOK_MS = 100;

/**
 * The DICOM port, while no `serve` has it. Pushes that come meanwhile are filed as usual, and a `serve` that starts
 * gets the port between two retrievals.
 */
export class BorrowedPort {
  private open: { listening: Listening; settler: Settler } | null = null;
  private users = 0;
  private changing: Promise<void> = Promise.resolve();

  constructor(private readonly node: Node) {}

  async during<T>(work: () => Promise<T>): Promise<T> {
    await (this.changing = this.changing.catch(() => undefined).then(() => this.arrange()));
    try {
      return await work();
    } finally {
      this.users--;
    }
  }

  /** Gives way to a `serve` that is waiting, if no retrieval is under way. */
  offer(): void {
    const isWanted = (): boolean =>
      this.open !== null && this.users === 0 && this.node.store.processes.isTaken('serve');
    if (isWanted())
      this.changing = this.changing.catch(() => undefined).then(() => (isWanted() ? this.release() : undefined));
  }

  async close(): Promise<void> {
    await this.changing.catch(() => undefined);
    await this.release();
  }

  private async release(): Promise<void> {
    const { open } = this;
    this.open = null;
    await Promise.all([open?.listening.close(), open?.settler.stop()]);
  }

  private async arrange(): Promise<void> {
    if (!this.open && !this.node.store.processes.isTaken('serve')) {
      const listening = await takePort(this.node, LOOK_MS);
      this.open = listening && { listening, settler: new Settler(this.node) };
    }
    this.users++;
  }
}
