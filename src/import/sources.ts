import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { seriesListedIn } from '../dicom/directory.js';
import { NotDicomError } from '../dicom/error.js';
import { readDicom, type DicomFile } from '../dicom/read.js';
import { SopClass } from '../dicom/uids.js';
import type { Wish } from '../scase/types.js';
import { BlockedError, causeOf } from '../store/errors.js';
import { withUnpacked } from '../store/spool/unpacked.js';
import type { Store } from '../store/store.js';
import type { Account, Clue } from './account.js';
import { adviceOnArchive } from './other-archives.js';
import { isOwnFile, wishOfFile } from './places.js';
import { filesUnder, headOf } from './walk.js';
import { entriesOfZip, type Nesting, type ZipEntry } from './zip-entries.js';
import { isZip } from './zip.js';

export interface Watch {
  signal: AbortSignal;
  onProgress(done: number, total: number, status: string): void;
}

interface Place extends Nesting {
  /** The path that was given. */
  root: string;
}

/** Goes through folders and zips, hands on each DICOM object, and accounts for every other file. */
export class Sources {
  private done = 0;
  private total = 0;

  constructor(
    private readonly store: Store,
    private readonly account: Account,
    private readonly watch: Watch,
    private readonly onDicom: (dicom: DicomFile, name: string, wish: Wish) => Promise<void>,
  ) {}

  async read(roots: string[]): Promise<void> {
    const files = new Map<string, Place>();
    for (const root of roots.map((root) => path.resolve(root))) {
      for await (const name of filesUnder(root)) {
        this.watch.signal.throwIfAborted();
        if (!files.has(name)) files.set(name, { name, root, depth: 0 });
        this.watch.onProgress(0, (this.total = files.size), '');
      }
    }
    const real = (file: string): Promise<string> => realpath(file).catch(() => file);
    const { stateDir, dataDir, uploads } = this.store;
    const own = { state: await real(stateDir), tree: await real(dataDir), uploads: await real(uploads.folder) };
    for (const [file, place] of files) {
      this.step();
      if (isOwnFile(await real(file), own)) this.account.ignore(file, 'part of the database itself');
      else await this.file(file, place);
    }
  }

  private step(): void {
    this.watch.signal.throwIfAborted();
    this.watch.onProgress(this.done++, this.total, '');
  }

  /** A fault of the source refuses one file. A fault of ours, or a signal, ends the import. */
  private refuse(name: string, error: unknown, clue: Clue): void {
    if (error instanceof BlockedError || this.watch.signal.aborted) throw error;
    const cause = causeOf(error).replace(/\.$/, '');
    const advice = clue === 'container' ? 'Unpack it with another tool, or ask for it again' : 'Get another copy';
    this.account.refuse(name, `It cannot be read: ${cause}. ${advice}.`, clue);
  }

  private async file(file: string, place: Place): Promise<void> {
    const { name, root } = place;
    let head: Buffer | undefined;
    try {
      head = await headOf(file);
      // Within its meta group, so that even a damaged DICOMDIR is known.
      if (head.subarray(0, 256).includes(SopClass.MediaStorageDirectory)) return await this.directory(file, name);
      await this.onDicom(await readDicom(file), name, wishOfFile(name, root));
    } catch (error) {
      if (!head || !(error instanceof NotDicomError)) this.refuse(name, error, head ? { head } : 'unread');
      else if (isZip(head)) await this.zip(file, place);
      else if (head.every((byte) => byte === 0)) this.account.noteBlank(name);
      else if (adviceOnArchive(head)) this.account.noteArchive(name, adviceOnArchive(head)!);
      else this.account.ignore(name, 'not DICOM');
    }
  }

  /** The images are found by their content, so a DICOMDIR that cannot be read costs only its count. */
  private async directory(file: string, name: string): Promise<void> {
    const listed = await readDicom(file).then(seriesListedIn, () => null);
    this.account.listings.add(name, listed ?? []);
    this.account.ignore(name, listed ? 'DICOMDIR' : 'a damaged DICOMDIR, so the images were not counted against it');
  }

  private async zip(file: string, place: Place): Promise<void> {
    try {
      for await (const entry of entriesOfZip(file, place, (count) => (this.total += count))) {
        this.step();
        if (entry.objection) this.account.refuse(entry.name, entry.objection, 'unread');
        else await this.entry(entry, { ...entry, root: place.root });
      }
    } catch (error) {
      this.refuse(place.name, error, 'container');
    }
  }

  private entry(entry: ZipEntry, place: Place): Promise<void> {
    const noRoom = this.store.space.take(entry.bytes);
    if (noRoom) throw noRoom;
    return withUnpacked(this.store, async (file, fill) => {
      try {
        await fill(entry.content());
      } catch (error) {
        return this.refuse(place.name, error, { head: await headOf(file) });
      }
      await this.file(file, place);
    });
  }
}
