// What people send through the page waits here until it has been imported. It is as it came, names and all.
import { mkdir, open, rm } from 'node:fs/promises';
import path from 'node:path';
import { randomName } from './durable.js';
import type { Space } from './space.js';

export class Uploads {
  constructor(
    readonly folder: string,
    private readonly space: Space,
  ) {}

  /** Gives the name of a new, empty batch. */
  async begin(): Promise<string> {
    const batch = randomName();
    await mkdir(this.folderOf(batch), { recursive: true });
    return batch;
  }

  folderOf(batch: string): string {
    return path.join(this.folder, batch);
  }

  /** Streams one file to disk, and gives its size. A file that fails or breaks off is not kept. */
  async add(batch: string, parts: string[], chunks: AsyncIterable<Uint8Array>): Promise<number> {
    const file = path.join(this.folderOf(batch), ...parts);
    await mkdir(path.dirname(file), { recursive: true });
    const handle = await open(file, 'wx', 0o600);
    let bytes = 0;
    try {
      for await (const chunk of chunks) {
        const noRoom = this.space.take(chunk.length);
        if (noRoom) throw noRoom;
        await handle.appendFile(chunk);
        bytes += chunk.length;
      }
    } catch (error) {
      await handle.close();
      await rm(file, { force: true });
      throw error;
    }
    await handle.close();
    return bytes;
  }

  /** One batch, or all. */
  drop(batch = ''): Promise<void> {
    return rm(this.folderOf(batch), { recursive: true, force: true, maxRetries: 2 });
  }
}
