import { stat } from 'node:fs/promises';
import type { Entry as OtherEntry } from '@zip.js/zip.js';
import type { Entry } from 'yauzl';
import { openFile } from '../dicom/source.js';

/** Windows writes large zips with Deflate64, which zlib lacks. zip.js has it, and is loaded only for such an entry. */
export class Deflate64 {
  private entries: Promise<Map<number, OtherEntry>> | undefined;

  constructor(private readonly file: string) {}

  /** Stops at the size that the entry declares. */
  async *read({ relativeOffsetOfLocalHeader, uncompressedSize }: Entry): AsyncGenerator<Uint8Array> {
    const entry = (await (this.entries ??= this.list())).get(relativeOffsetOfLocalHeader);
    if (!entry || entry.directory) throw new Error('its place in the zip is wrong');
    const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
    const reader = readable.getReader();
    const failure = entry.getData(writable).then(
      () => null,
      async (error: Error) => {
        await reader.cancel().catch(() => undefined);
        return error;
      },
    );
    try {
      let left = uncompressedSize;
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        if ((left -= next.value.length) < 0) throw new Error('it has too many bytes');
        yield next.value;
      }
      const error = await failure;
      if (error) throw error;
    } finally {
      await reader.cancel().catch(() => undefined);
    }
  }

  private async list(): Promise<Map<number, OtherEntry>> {
    const { Reader, ZipReader } = await import('@zip.js/zip.js');
    const { file } = this;
    const source = Object.assign(new Reader(file), {
      size: (await stat(file)).size,
      async readUint8Array(offset: number, length: number): Promise<Uint8Array> {
        const opened = openFile(file);
        try {
          return new Uint8Array(await opened.read(offset, length));
        } finally {
          opened.close();
        }
      },
    });
    const entries = await new ZipReader(source, { useWebWorkers: false }).getEntries();
    return new Map(entries.map((entry) => [entry.offset, entry]));
  }
}
