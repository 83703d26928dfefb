import { setTimeout as sleep } from 'node:timers/promises';
import { PeerError } from './explain.js';
import { isOpen } from './hours.js';
import type { Manners } from './peer.js';

const [FIRST_WAIT_MS, LONGEST_WAIT_MS] = [1000, 300_000];
const POLL_MS = 20;
const RETRIES = 5;

/** Keeps one pull within what an archive allows, and patient while it is away. */
export class Pace {
  private active = 0;
  private freeAt = 0;
  private hasAnswered = false;
  private quietUntil = 0;
  /** Why nothing is moving, or ''. */
  waiting = '';

  constructor(
    private readonly peer: Manners,
    readonly signal: AbortSignal,
  ) {}

  get retries(): number {
    return this.peer.retries ?? RETRIES;
  }

  /** `state` completes "the archive ...". */
  async backOff(attempt: number, state: string): Promise<void> {
    this.waiting = `${this.peer.name} ${state}; trying again`;
    await sleep(Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** attempt), undefined, { signal: this.signal });
    this.waiting = '';
  }

  /** The archive has said for how long it wants no request. */
  holdOff(ms: number): void {
    this.quietUntil = Math.max(this.quietUntil, performance.now() + ms);
  }

  async whenWelcome(): Promise<void> {
    for (let left; (left = this.quietUntil - performance.now()) > 0; this.waiting = '') {
      this.waiting = `${this.peer.name} has asked us to wait`;
      await sleep(left, undefined, { signal: this.signal });
    }
  }

  /** An archive that has never answered is more likely misconfigured than away, so by default it gets one more try only. */
  async retrying<T>(request: () => Promise<T>): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      try {
        const result = await request();
        this.hasAnswered = true;
        return result;
      } catch (error) {
        this.signal.throwIfAborted();
        if (!(error instanceof PeerError) || !error.nature.passing) throw error;
        const { busy = false } = error.nature;
        this.hasAnswered ||= busy;
        if (attempt >= (this.hasAnswered ? this.retries : (this.peer.retries ?? 1))) throw error;
        await this.backOff(attempt, busy ? 'is busy' : 'does not answer');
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
