import { createHash } from 'node:crypto';
import { open, readFile, realpath, rm, writeFile, type FileHandle } from 'node:fs/promises';
import { hostname } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { randomName, unlessMissing } from '../durable.js';
import { BlockedError, errorCode, onTree } from '../errors.js';

export const LOCK_FILE = '.writer.lock';
const LOOK_MS = 100;
/** How many heartbeats a holder may miss. */
const BEATS = 10;

/**
 * Keeps the writers of different stateDirs apart. Shares do not pass the system's file locks on reliably, and their
 * clocks differ. So the lock is a file that only one can create, and that its holder keeps changing.
 */
export class WriterLock {
  private readonly file: string;
  /** How the file begins while this process holds it. */
  private holder: string | null = null;

  constructor(
    private readonly stateDir: string,
    dataDir: string,
    /** A lock that has not changed for this long is a dead writer's. */
    private readonly staleMs = 20_000,
  ) {
    this.file = path.join(dataDir, LOCK_FILE);
  }

  /** The caller is the one writer of its stateDir, and has seen that the tree is there. */
  async hold<T>(work: () => Promise<T>): Promise<T> {
    const state = await this.nameOfState();
    const handle = await onTree(() => this.take(state));
    const holder = `${state} ${randomName()}`;
    let beats = 0;
    const beat = async (): Promise<void> => {
      await handle.write(`${holder} ${beats++}\n`, 0);
      // A share shows others only what was synced. The first beat is not worth the wait.
      if (beats > 1) await handle.datasync();
    };
    const timer = setInterval(() => void beat().catch(() => undefined), this.staleMs / BEATS);
    try {
      await onTree(beat);
      this.holder = holder;
      return await work();
    } finally {
      clearInterval(timer);
      this.holder = null;
      await handle.close().catch(() => undefined);
      // One that stays behind is taken over.
      await this.release(holder).catch(() => undefined);
    }
  }

  /** A writer that was suspended for long may have been taken for dead. */
  async requireNotLost(): Promise<void> {
    if (this.holder === null || (await onTree(() => this.read()))?.startsWith(this.holder)) return;
    throw new BlockedError(`Another writer has taken over the tree, or ${LOCK_FILE} was deleted. Try again.`);
  }

  private read(): Promise<string | null> {
    return unlessMissing(readFile(this.file, 'utf8'));
  }

  private async release(holder: string): Promise<void> {
    const content = await this.read();
    if (content === '' || content?.startsWith(holder)) await rm(this.file);
  }

  /** The same for every process of this stateDir, and for no copy of it. */
  private async nameOfState(): Promise<string> {
    const file = path.join(this.stateDir, 'run', 'name');
    let name = await unlessMissing(readFile(file, 'utf8'));
    // A full disk must not stop filing, which is what empties it.
    if (!name) await writeFile(file, (name = randomName())).catch(() => undefined);
    const parts = [name, hostname(), await realpath(this.stateDir)];
    return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 16);
  }

  private async take(state: string): Promise<FileHandle> {
    let seen = { content: null as string | null, at: 0 };
    for (;;) {
      try {
        return await open(this.file, 'wx');
      } catch (error) {
        if (errorCode(error) !== 'EEXIST') throw error;
      }
      const content = await this.read();
      if (content !== seen.content) seen = { content, at: performance.now() };
      const isDead = content !== null && (content.startsWith(state) || performance.now() - seen.at > this.staleMs);
      if (isDead) await rm(this.file, { force: true });
      else await sleep(LOOK_MS);
    }
  }
}
