import { mkdirSync } from 'node:fs';
import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { unlessMissing } from './durable.js';
import type { Db } from './index/database.js';

/** A picture of each classified stack, named by the stack's fingerprint. Losing one loses nothing. */
export class Previews {
  constructor(
    private readonly folder: string,
    private readonly db: Db,
  ) {
    mkdirSync(folder, { recursive: true });
  }

  async save(fingerprint: string, png: Uint8Array): Promise<void> {
    await writeFile(this.file(fingerprint), png).catch(() => rm(this.file(fingerprint), { force: true }));
  }

  read(fingerprint: string): Promise<Buffer | null> {
    return unlessMissing(readFile(this.file(fingerprint)));
  }

  /** Deletes those of stacks that are neither waiting nor filed. The caller is the writer. */
  async sweep(): Promise<void> {
    const sql = "SELECT fingerprint FROM series UNION SELECT detail ->> '$.fingerprint' FROM stacks";
    const wanted = new Set(this.db.column<string>(sql));
    for (const name of await readdir(this.folder)) {
      if (!wanted.has(path.basename(name, '.png'))) await rm(path.join(this.folder, name), { force: true });
    }
  }

  private file(fingerprint: string): string {
    return path.join(this.folder, `${fingerprint}.png`);
  }
}
