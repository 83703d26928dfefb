import { realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import type { Entry, ZipFile } from 'yauzl';
import { seriesListedIn } from '../dicom/directory.js';
import { NotDicomError } from '../dicom/error.js';
import { readDicom, type DicomFile } from '../dicom/read.js';
import { openFile } from '../dicom/source.js';
import { SopClass } from '../dicom/uids.js';
import { wishOfPath } from '../scase/source-path.js';
import type { Wish } from '../scase/types.js';
import { BlockedError, causeOf } from '../store/errors.js';
import { withUnpacked } from '../store/spool/unpacked.js';
import type { Store } from '../store/store.js';
import type { Account, Clue } from './account.js';
import { Deflate64 } from './deflate64.js';
import { adviceOnArchive } from './other-archives.js';
import { filesUnder } from './walk.js';
import { Allowance, contentOf, isZip, MAX_ZIP_DEPTH, nameOf, objectionTo, openZip } from './zip.js';

const HEAD_BYTES = 65_536;

export interface Watch {
  signal: AbortSignal;
  onProgress(done: number, total: number, status: string): void;
}

interface Place {
  /** The file's absolute path, in which a zip counts as a folder. */
  name: string;
  /** How many of its folders lie above the path that was given. */
  given: number;
  /** How many zips it is in. */
  depth: number;
  allowance?: Allowance;
}

async function headOf(file: string): Promise<Buffer> {
  const source = openFile(file);
  try {
    return await source.read(0, HEAD_BYTES);
  } finally {
    source.close();
  }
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
      const given = root.split(path.sep).length - 1;
      for await (const name of filesUnder(root)) {
        this.watch.signal.throwIfAborted();
        if (!files.has(name)) files.set(name, { name, given, depth: 0 });
        this.watch.onProgress(0, (this.total = files.size), '');
      }
    }
    const real = (file: string): Promise<string> => realpath(file).catch(() => file);
    const [state, tree] = [await real(this.store.stateDir), await real(this.store.dataDir)];
    const uploads = await real(this.store.uploads.folder);
    for (const [file, place] of files) {
      this.step();
      const target = await real(file);
      // A filed copy has other UIDs than its original, and would be filed a second time.
      const isUpload = target.startsWith(`${uploads}/`);
      const isOwn = (target.startsWith(`${state}/`) && !isUpload) || /^[PN]\/\d+\//.test(path.relative(tree, target));
      if (isOwn) this.account.ignore(file, 'part of the database itself');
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
    const { name, given } = place;
    let head: Buffer | undefined;
    try {
      head = await headOf(file);
      // Within its meta group, so that even a damaged DICOMDIR is known.
      if (head.subarray(0, 256).includes(SopClass.MediaStorageDirectory)) return await this.directory(file, name);
      await this.onDicom(await readDicom(file), name, wishOfPath(name.split('/').slice(0, -1), given));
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

  private async zip(file: string, { name, given, depth, allowance }: Place): Promise<void> {
    let zip: ZipFile | undefined;
    try {
      if (depth >= MAX_ZIP_DEPTH) throw new Error(`zips are nested past the limit of ${MAX_ZIP_DEPTH}`);
      allowance ??= new Allowance((await stat(file)).size);
      zip = await openZip(file);
      const deflate64 = new Deflate64(file);
      this.total += zip.entryCount;
      for await (const entry of zip.eachEntry()) {
        this.step();
        const place = { name: `${name}/${nameOf(entry)}`, given, depth: depth + 1, allowance };
        const objection = objectionTo(entry);
        allowance.spend(objection ? 0 : entry.uncompressedSize);
        if (place.name.endsWith('/') && entry.uncompressedSize === 0) continue;
        if (objection) this.account.refuse(place.name, objection, 'unread');
        else await this.entry(contentOf(zip, entry, deflate64), entry, place);
      }
    } catch (error) {
      this.refuse(name, error, 'container');
    } finally {
      zip?.close();
    }
  }

  private entry(content: AsyncIterable<Buffer>, entry: Entry, place: Place): Promise<void> {
    const noRoom = this.store.space.take(entry.uncompressedSize);
    if (noRoom) throw noRoom;
    return withUnpacked(this.store, async (file, fill) => {
      try {
        await fill(content);
      } catch (error) {
        return this.refuse(place.name, error, { head: await headOf(file) });
      }
      await this.file(file, place);
    });
  }
}
