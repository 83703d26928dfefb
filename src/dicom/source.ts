import { closeSync, constants, createReadStream, fstatSync, openSync, readSync } from 'node:fs';
import { createInflateRaw } from 'node:zlib';
import { DicomError } from './error.js';
import { MAX_INFLATED_BYTES, MIB } from './limits.js';

const INFLATE_CHUNK = MIB / 4;

export interface Source {
  /** Fewer bytes than asked for means the end. */
  read(offset: number, length: number): Buffer | Promise<Buffer>;
  close(): void;
}

/** Reads synchronously: a header is a few small reads, and trips to the thread pool would cost more than they do. */
export function openFile(path: string): Source {
  // Without O_NONBLOCK, opening a named pipe in an imported folder would wait for ever.
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  const { size } = fstatSync(descriptor);
  return {
    read(offset, length) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - offset)));
      let filled = 0;
      while (filled < bytes.length) {
        const count = readSync(descriptor, bytes, filled, bytes.length - filled, offset + filled);
        if (count === 0) break;
        filled += count;
      }
      return bytes.subarray(0, filled);
    },
    close: () => closeSync(descriptor),
  };
}

/** The inflated bytes of a file from `start` on. Offsets must not go back: what lies before them is let go. */
export function openDeflated(path: string, start: number): Source {
  const file = createReadStream(path, { start });
  const inflater = file.pipe(createInflateRaw({ chunkSize: INFLATE_CHUNK }));
  file.on('error', (error) => inflater.destroy(error));
  const chunks = inflater[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
  let kept: Buffer[] = [];
  let inflated = 0;

  async function nextChunk(): Promise<Buffer | undefined> {
    try {
      return (await chunks.next()).value;
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
      throw new DicomError('The deflated dataset is cut off or damaged');
    }
  }

  return {
    async read(offset, length) {
      if (offset > MAX_INFLATED_BYTES) {
        throw new DicomError(`The deflated dataset is larger than the limit of ${MAX_INFLATED_BYTES / MIB} MiB`);
      }
      while (inflated < offset + length) {
        if (inflated <= offset) kept = [];
        const chunk = await nextChunk();
        if (!chunk) break;
        kept.push(chunk);
        inflated += chunk.length;
      }
      const all = kept.length === 1 ? kept[0]! : Buffer.concat(kept);
      const rest = all.subarray(Math.max(0, all.length - (inflated - offset)));
      kept = [rest];
      return rest.subarray(0, length);
    },
    close() {
      file.destroy();
      inflater.destroy();
    },
  };
}
