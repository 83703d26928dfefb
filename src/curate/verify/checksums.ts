import { readFile, stat } from 'node:fs/promises';
import { checksumOf } from '../../store/tree/staging.js';

/** Remembers what it has read, so that a second look at a case, which keeps writers waiting, is short. */
export class Checksums {
  private readonly known = new Map<string, string>();

  async of(file: string): Promise<string> {
    const { ino, size, ctimeMs } = await stat(file);
    const version = [file, ino, size, ctimeMs].join();
    const sum = this.known.get(version) ?? checksumOf(await readFile(file));
    this.known.set(version, sum);
    return sum;
  }
}
