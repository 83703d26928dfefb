// Small writes and renames are made in place, since a trip to the thread pool costs more than they do. Syncs are not.
import { closeSync, fdatasync, openSync, renameSync, rmSync, writeFile, writeFileSync, writevSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import { syncFolder } from '../durable.js';
import { seal } from './seal.js';

export const PARTIAL = '.part';

/** Bytes gathered before a write. A whole CT slice fits, so it costs one system call. */
const BATCH_BYTES = 1 << 20;

const [append, syncData] = [promisify(writeFile), promisify(fdatasync)];

/** One object on its way into the spool. It takes its final name only once it is whole, synced and readable. */
export class IncomingFile {
  private readonly partial: string;
  private descriptor: number | undefined;
  private writing: Promise<void> | undefined;
  private failure: Error | undefined;
  private batch: Buffer[] = [];
  private batchBytes = 0;

  /** `isReserved`: its partial file exists, empty, under a name that is synced already. */
  constructor(
    private readonly file: string,
    private readonly isReserved = false,
  ) {
    this.partial = file + PARTIAL;
    this.guarded(() => (this.descriptor = openSync(this.partial, isReserved ? 'r+' : 'wx', 0o600)));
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
      // A sealed file is known to be whole under either name, so its rename need not be synced.
      const isSealed = this.isReserved && !this.writing;
      if (this.writing) await this.flush();
      else this.guarded(() => this.writeWhole(isSealed));
      if (this.failure) throw this.failure;
      const [dicom] = await Promise.all([
        Promise.resolve(this.partial).then(readDicom),
        (this.writing = syncData(this.descriptor!)),
      ]);
      this.close();
      renameSync(this.partial, this.file);
      if (!isSealed) await syncFolder(path.dirname(this.file));
      return { ...dicom, path: this.file };
    } catch (error) {
      await this.discard();
      throw error;
    }
  }

  /** Never rejects: what cannot be deleted now goes at the next start. */
  async discard(): Promise<void> {
    this.batch = [];
    await this.writing?.catch(() => undefined);
    this.guarded(() => this.close());
    for (const file of [this.partial, this.file]) this.guarded(() => rmSync(file, { force: true }));
  }

  private writeWhole(isSealed: boolean): void {
    if (this.failure) return;
    if (isSealed) seal(this.batch);
    const written = writevSync(this.descriptor!, this.batch);
    // A disk that fills takes part of a write without an error; writing the rest brings the error out.
    if (written < this.batchBytes) writeFileSync(this.descriptor!, Buffer.concat(this.batch).subarray(written));
  }

  private flush(): Promise<void> {
    const bytes = Buffer.concat(this.batch);
    this.batch = [];
    this.batchBytes = 0;
    this.writing = Promise.resolve(this.writing)
      .then(() => (this.failure ? undefined : append(this.descriptor!, bytes)))
      .catch((error: Error) => void (this.failure ??= error));
    return this.writing;
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private guarded(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      this.failure ??= error as Error;
    }
  }
}
