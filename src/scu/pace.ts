import { setTimeout as sleep } from 'node:timers/promises';
import { PeerError } from './explain.js';
import { isOpen } from './hours.js';
import type { Archive } from './peer.js';

const [FIRST_WAIT_MS, LONGEST_WAIT_MS] = [1000, 300_000];
const POLL_MS = 20;

/** Keeps one pull within what an archive allows, and patient while it is away. */
export class Pace {
  private active = 0;
  private freeAt = 0;
  private hasAnswered = false;
  /** Why nothing is moving, or ''. */
  waiting = '';

  constructor(
    private readonly peer: Archive,
    readonly signal: AbortSignal,
  ) {}

  backOff(attempt: number): Promise<void> {
    return sleep(Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** attempt), undefined, { signal: this.signal });
  }

  /** An archive that has never answered is more likely misconfigured than away, so it gets one more try only. */
  async retrying<T>(request: () => Promise<T>): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      try {
        const result = await request();
        this.hasAnswered = true;
        return result;
      } catch (error) {
        this.signal.throwIfAborted();
        const retries = this.hasAnswered ? this.peer.retries : Math.min(1, this.peer.retries);
        if (!(error instanceof PeerError) || !error.nature.passing || attempt >= retries) throw error;
        this.waiting = `${this.peer.name} does not answer; trying again`;
        await this.backOff(attempt);
        this.waiting = '';
      }
    }
  }

  /** Waits for the allowed hours, a free lane and the end of the pause. */
  async inTurn<T>(retrieve: () => Promise<T>): Promise<T> {
    const { parallel, pauseSeconds, hours, name } = this.peer;
    for (;;) {
      const open = isOpen(hours, new Date());
      if (open && this.active < parallel && Date.now() >= this.freeAt) break;
      if (!open) this.waiting = `waiting for the hours of ${name}, ${hours}`;
      await sleep(open ? POLL_MS : FIRST_WAIT_MS, undefined, { signal: this.signal });
    }
    this.signal.throwIfAborted();
    this.waiting = '';
    this.active++;
    try {
      return await retrieve();
    } finally {
      this.active--;
      this.freeAt = Date.now() + 1000 * pauseSeconds;
    }
  }
}
