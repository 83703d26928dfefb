import { mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { randomName } from './durable.js';
import { isLocked, tryLock, waitForLock, type Lock } from './lock.js';

/** Roles that one process has at a time: running `serve`, listening on the DICOM port, writing the tree. */
export type Role = 'serve' | 'listener' | 'writer';

/** A lock file is made a moment before it is locked, so a young one proves nothing. */
const STALE_AFTER_MS = 60_000;

/** The processes that share one stateDir: which are alive, and who has which role. */
export class Processes {
  private self: { id: string; lock: Lock | null } | undefined;

  constructor(private readonly folder: string) {
    mkdirSync(folder, { recursive: true });
  }

  /** This process's name on what it leaves unfinished, so that others can tell when to take over. */
  get ownId(): string {
    if (!this.self) {
      const id = randomName();
      this.self = { id, lock: tryLock(this.file(`process-${id}`)) };
    }
    return this.self.id;
  }

  isAlive(id: string): boolean {
    return id === this.self?.id || isLocked(this.file(`process-${id}`));
  }

  isTaken(role: Role): boolean {
    return isLocked(this.file(role));
  }

  take(role: Role, patienceMs: number): Promise<Lock | null> {
    return waitForLock(this.file(role), patienceMs);
  }

  forgetTheDead(): void {
    for (const name of readdirSync(this.folder).filter((name) => name.startsWith('process-'))) {
      const file = path.join(this.folder, name);
      const madeAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Date.now() - madeAt > STALE_AFTER_MS && !isLocked(file)) rmSync(file, { force: true });
    }
  }

  close(): void {
    if (!this.self) return;
    this.self.lock?.release();
    rmSync(this.file(`process-${this.self.id}`), { force: true });
    this.self = undefined;
  }

  private file(name: string): string {
    return path.join(this.folder, `${name}.lock`);
  }
}
