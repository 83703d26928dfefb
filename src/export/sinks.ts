import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import type { Sink } from './subject.js';

async function entriesUnder(folder: string, stem: string): Promise<string[]> {
  const parent = path.join(folder, path.dirname(stem));
  const names = existsSync(parent) ? await readdir(parent) : [];
  return names.filter((name) => name.split('.')[0] === path.basename(stem)).map((name) => path.join(parent, name));
}

/** The files under `root`, or under one of its folders, by their names in `root`. The entries carry no real time. */
export async function zipOf(root: string, folder = ''): Promise<Readable> {
  const zip = new ZipFile();
  const names = (await readdir(path.join(root, folder), { recursive: true })).sort();
  for (const name of names.map((each) => path.join(folder, each))) {
    const file = path.join(root, name);
    if ((await stat(file)).isFile())
      zip.addFile(file, name, { mtime: new Date(2000, 0, 1), compressionLevel: name.endsWith('.gz') ? 0 : 1 });
  }
  const stream = zip.outputStream as Readable;
  zip.on('error', (error: Error) => stream.destroy(error)).end();
  return stream;
}

/** Files are gathered in a hidden folder, so that an export that fails leaves nothing that looks whole. */
export class DraftFolder implements Sink {
  readonly folder: string;

  constructor(private readonly out: string) {
    this.folder = path.join(out, `.shoulderdb-export-${process.pid}`);
  }

  async write(name: string, content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> {
    const file = path.join(this.folder, name);
    await mkdir(path.dirname(file), { recursive: true });
    await pipeline(Readable.from(content, { objectMode: false }), createWriteStream(file, { flags: 'wx' }));
  }

  /** Drops what was written under a stem. */
  async drop(stem: string): Promise<void> {
    for (const entry of await entriesUnder(this.folder, stem)) await rm(entry, { recursive: true });
  }

  /** Moves each case's entries into place. A series that was exported there before is replaced whole. */
  async publish(): Promise<void> {
    for (const pseudonym of await readdir(this.folder)) {
      for (const name of await readdir(path.join(this.folder, pseudonym))) {
        const target = path.join(this.out, pseudonym, name);
        await mkdir(path.dirname(target), { recursive: true });
        await rm(target, { recursive: true, force: true });
        await rename(path.join(this.folder, pseudonym, name), target);
      }
    }
  }

  /** Packs each case as `<pseudonym>.zip`. */
  async pack(): Promise<void> {
    for (const pseudonym of await readdir(this.folder)) {
      if ((await readdir(path.join(this.folder, pseudonym))).length === 0) continue;
      const draft = path.join(this.folder, `${pseudonym}.zip`);
      await pipeline(await zipOf(this.folder, pseudonym), createWriteStream(draft));
      await rename(draft, path.join(this.out, `${pseudonym}.zip`));
    }
  }

  discard(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }
}
