import { open, rename, rm, type FileHandle } from 'node:fs/promises';
import path from 'node:path';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import { syncFolder } from '../durable.js';

export const PARTIAL = '.part';

/** Bytes gathered before a write. A whole CT slice fits, so it costs one system call. */
const BATCH_BYTES = 1 << 20;

/** One object on its way into the spool. It takes its final name only once it is whole, synced and readable. */
export class IncomingFile {
  private readonly partial: string;
  private readonly handle: Promise<FileHandle>;
  private writing: Promise<void>;
  private failure: Error | undefined;
  private batch: Buffer[] = [];
  private batchBytes = 0;

  constructor(private readonly file: string) {
    this.partial = file + PARTIAL;
    this.handle = open(this.partial, 'wx', 0o600);
    this.writing = this.guarded(this.handle);
  }

  /** Never rejects: a failure comes out of `commit`. While a returned promise is open, the source should wait. */
  write(chunk: Buffer): Promise<void> | undefined {
    this.batch.push(chunk);
    this.batchBytes += chunk.length;
    return this.batchBytes >= BATCH_BYTES ? this.flush() : undefined;
  }

  /** Throws DicomError for bad content and the system's error for a failed write. Either way nothing is left. */
  async commit(): Promise<DicomFile> {
    try {
      await this.flush();
      if (this.failure) throw this.failure;
      const handle = await this.handle;
      const [, dicom] = await Promise.all([handle.datasync(), readDicom(this.partial)]);
      await Promise.all([handle.close(), rename(this.partial, this.file)]);
      await syncFolder(path.dirname(this.file));
      return { ...dicom, path: this.file };
    } catch (error) {
      await this.discard();
      throw error;
    }
  }

  /** Never rejects: what cannot be deleted now goes at the next start. */
  async discard(): Promise<void> {
    this.batch = [];
    await this.writing;
    await this.guarded(this.handle.then((handle) => handle.close()));
    for (const file of [this.partial, this.file]) await this.guarded(rm(file, { force: true }));
  }

  private flush(): Promise<void> {
    const [batch, bytes] = [this.batch, this.batchBytes];
    this.batch = [];
    this.batchBytes = 0;
    this.writing = this.writing.then(() => (this.failure ? undefined : this.guarded(this.append(batch, bytes))));
    return this.writing;
  }

  private async append(batch: Buffer[], bytes: number): Promise<void> {
    const handle = await this.handle;
    const { bytesWritten } = await handle.writev(batch);
    // A disk that fills takes part of a write without an error; writing the rest brings the error out.
    if (bytesWritten < bytes) await handle.appendFile(Buffer.concat(batch).subarray(bytesWritten));
  }

  private async guarded(work: Promise<unknown>): Promise<void> {
    try {
      await work;
    } catch (error) {
      this.failure ??= error as Error;
    }
  }
}
