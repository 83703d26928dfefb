import { closeSync, openSync, rmSync } from 'node:fs';
import path from 'node:path';
import { syncFolder } from '../durable.js';
import { IncomingFile, PARTIAL } from './incoming.js';

const MAX_AHEAD = 32;

/**
 * The files of one transfer. Their names are made ahead, with one sync of the folder for many, which leaves each image
 * a single sync to wait for. A transfer of one image makes none.
 */
export class ReservedFiles {
  private begun = 0;
  private made = 0;
  private synced = 0;
  private isReserving = false;

  constructor(private readonly prefix: string) {}

  next(): IncomingFile {
    const number = ++this.begun;
    // One that was made, but is not synced yet, is made anew the slow way.
    if (number > this.synced && number <= this.made) this.remove(number);
    const file = new IncomingFile(this.pathOf(number), number <= this.synced);
    if (number > 1 && !this.isReserving && this.made - number < Math.min(number, MAX_AHEAD) / 4) void this.reserve();
    return file;
  }

  /** Deletes the names that were not used. */
  close(): void {
    for (; this.made > this.begun; this.made--) this.remove(this.made);
  }

  private pathOf(number: number): string {
    return `${this.prefix}-${String(number).padStart(6, '0')}.dcm`;
  }

  private remove(number: number): void {
    try {
      rmSync(this.pathOf(number) + PARTIAL, { force: true });
    } catch {
      // It is empty, and goes at the next start.
    }
  }

  private async reserve(): Promise<void> {
    this.isReserving = true;
    try {
      const first = Math.max(this.made, this.begun) + 1;
      for (let number = first; number < first + Math.min(this.begun, MAX_AHEAD); number++) {
        closeSync(openSync(this.pathOf(number) + PARTIAL, 'wx', 0o600));
        this.made = number;
      }
      const { made } = this;
      await syncFolder(path.dirname(this.prefix));
      this.synced = made;
    } catch {
      // The images take the slow way, where the cause comes out.
    } finally {
      this.isReserving = false;
    }
  }
}
