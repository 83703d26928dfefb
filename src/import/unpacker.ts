// Opens zips for the commands that only look, and so have no spool to unpack into.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { DicomError } from '../dicom/error.js';
import { BlockedError, causeOf, errorCode } from '../store/errors.js';
import { filesUnder, headOf } from './walk.js';
import { entriesOfZip, type Nesting, type ZipEntry } from './zip-entries.js';
import { isZip } from './zip.js';

type OnUnreadable = (file: string, error: unknown) => void;

const NO_ROOM = ['ENOSPC', 'EDQUOT'];

const cannotUnpack = (error: unknown): BlockedError =>
  new BlockedError(`A zip cannot be unpacked in ${tmpdir()}: ${causeOf(error)}. Set TMPDIR to a folder with room.`);

/** Keeps what it unpacks in a private temporary folder, until it is closed. */
export class Unpacker {
  private folder: string | undefined;
  private readonly names = new Map<string, string>();

  constructor(private readonly signal?: AbortSignal) {}

  /** The path that people know a file by, in which a zip counts as a folder. */
  nameOf(file: string): string {
    return this.names.get(file) ?? file;
  }

  /** Every file under a path, with the files of each zip in the zip's place. */
  async *filesUnder(root: string, onUnreadable: OnUnreadable): AsyncGenerator<string> {
    for await (const file of filesUnder(root)) yield* this.filesOf(file, { name: file, depth: 0 }, onUnreadable);
  }

  async close(): Promise<void> {
    if (this.folder) await rm(this.folder, { recursive: true, force: true });
  }

  private async *filesOf(file: string, nesting: Nesting, onUnreadable: OnUnreadable): AsyncGenerator<string> {
    this.signal?.throwIfAborted();
    // A file that cannot be opened is handed on, so that whoever reads it reports it.
    if (!(await headOf(file, 4).then(isZip, () => false))) {
      yield file;
      return;
    }
    const report = (name: string, error: unknown): void => {
      if (error instanceof BlockedError || this.signal?.aborted) throw error;
      onUnreadable(name, error);
    };
    try {
      for await (const entry of entriesOfZip(file, nesting)) {
        const unpacked = await this.unpack(entry).catch((error: unknown) => report(entry.name, error));
        if (unpacked) yield* this.filesOf(unpacked, entry, onUnreadable);
      }
    } catch (error) {
      report(nesting.name, error);
    }
  }

  private async unpack(entry: ZipEntry): Promise<string> {
    if (entry.objection) throw new DicomError(entry.objection);
    this.folder ??= await mkdtemp(path.join(tmpdir(), 'shoulderdb-')).catch((error: unknown) => {
      throw cannotUnpack(error);
    });
    const file = path.join(this.folder, String(this.names.size));
    this.names.set(file, entry.name);
    await writeFile(file, entry.content(), { signal: this.signal }).catch((error: unknown) => {
      throw NO_ROOM.includes(errorCode(error) ?? '') ? cannotUnpack(error) : error;
    });
    return file;
  }
}
