import { mkdirSync } from 'node:fs';
import { copyFile, link, open, readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { groupBy } from '../../common/lists.js';
import type { DicomFile } from '../../dicom/read.js';
import type { Audit } from '../audit.js';
import { randomName, syncFolder } from '../durable.js';
import type { Db } from '../index/database.js';
import type { Instance, Instances } from '../index/instances.js';
import type { Losses } from '../index/losses.js';
import type { Studies } from '../index/studies.js';
import type { Delivery, Ending, Origin, SeriesKey, TransferRow, Transfers } from '../index/transfers.js';
import type { Originals } from '../originals.js';
import type { Previews } from '../previews.js';
import type { Processes } from '../processes.js';
import type { Space } from '../space.js';
import { instanceOf } from './entry.js';
import type { FrameFile } from './frames.js';
import { Transfer } from './transfer.js';

/** The parts of the store that the spool works with. */
interface SpoolParts {
  stateDir: string;
  db: Db;
  instances: Instances;
  transfers: Transfers;
  studies: Studies;
  losses: Losses;
  processes: Processes;
  audit: Audit;
  space: Space;
  previews: Previews;
  originals: Originals;
}

/** A spooled file never changes, so a second name for it will do where the file system has such. */
async function duplicate(from: string, to: string): Promise<void> {
  await link(from, to).catch(async () => {
    await copyFile(from, to);
    const handle = await open(to, 'r+');
    await handle.datasync().finally(() => handle.close());
  });
}

/** Received objects, byte for byte, until they are split, filed, discarded or expired. */
export class Spool {
  readonly folder: string;
  private transfers = 0;
  /** Transfers of this process that are over, though the index could not be told, as on a full disk. */
  private readonly unrecorded = new Set<string>();

  constructor(private readonly store: SpoolParts) {
    this.folder = path.join(store.stateDir, 'spool');
    mkdirSync(this.folder, { recursive: true });
  }

  pathOf(file: string): string {
    return path.join(this.folder, file);
  }

  openTransfer(origin: Origin): Transfer {
    const owner = this.store.processes.ownId;
    const id = `${owner}-${String(++this.transfers).padStart(6, '0')}`;
    const { space, losses } = this.store;
    return new Transfer({ spool: this, space, losses }, { id, owner, origin, openedAt: Date.now() });
  }

  /** Lists a file that is safe on disk. */
  register(file: DicomFile, transfer: TransferRow, at: number): SeriesKey {
    const { db, instances, transfers } = this.store;
    const instance = instanceOf(file, transfer.id);
    db.unsynced(() => instances.add(instance) && transfers.noteImage(transfer, instance, at));
    return instance;
  }

  /** Lets the studies that a transfer has left behind settle, unless its sender mixes studies. */
  noteNextStudy(id: string, studyUid: string, isMixing: boolean): void {
    const { db, transfers, studies } = this.store;
    db.unsynced(() => {
      if (!isMixing) studies.noteUnrequested(transfers.ofTransfer(id));
      transfers.noteLeft(id, studyUid, isMixing ? null : Date.now());
    });
  }

  /** Has `write` put an object's frames beside it, and marks the object for deletion once they are all safe on disk. */
  async split({ id, file }: Instance, write: (path: string, prefix: string) => Promise<FrameFile[]>): Promise<void> {
    const { instances } = this.store;
    const prefix = `${path.parse(file).name}-`;
    const dropFrames = async (): Promise<void> => {
      const frames = (await readdir(this.folder)).filter((name) => name.startsWith(prefix));
      instances.forget(frames);
      for (const name of frames) await rm(this.pathOf(name), { force: true });
    };
    // A crash may have left some, and recovery may have listed them.
    await dropFrames();
    const frames = await write(this.pathOf(file), this.pathOf(prefix)).catch(async (error: unknown) => {
      await dropFrames();
      throw error;
    });
    instances.replace(
      id,
      frames.map((frame) => ({ file: path.basename(frame.path), sopUid: frame.sopUid })),
    );
  }

  endTransfer(id: string, ending: Ending, at: number): Delivery[] {
    const { db, transfers, audit } = this.store;
    this.unrecorded.add(id);
    const deliveries = transfers.ofTransfer(id);
    db.unsynced(() => {
      this.store.studies.noteUnrequested(deliveries);
      transfers.end(id, ending, at);
    });
    this.unrecorded.delete(id);
    for (const { origin, studyUid, seriesUid, images } of deliveries) {
      audit.record(origin.sender, 'received', { studyUid, seriesUid, images, ending });
    }
    return deliveries;
  }

  /** Transfers that the index has as open, and that no one is going to end. */
  abandonedTransfers(): string[] {
    const { transfers, processes } = this.store;
    return transfers
      .open()
      .filter(({ id, owner }) => this.unrecorded.has(id) || !processes.isAlive(owner))
      .map(({ id }) => id);
  }

  /** Puts a copy of each file in the spool, and has `use` take the new instances into a stack, all or none. */
  async addCopies(originals: { instance: Instance; path: string }[], use: (ids: number[]) => void): Promise<void> {
    const { db, instances, processes } = this.store;
    const prefix = `${processes.ownId}-copy${randomName()}`;
    const copies = originals.map((original, n) => ({
      ...original,
      file: `${prefix}-${String(n).padStart(6, '0')}.dcm`,
    }));
    try {
      for (const { path: from, file } of copies) await duplicate(from, this.pathOf(file));
      await syncFolder(this.folder);
      db.transaction(() => use(copies.map(({ instance, file }) => instances.addCopy(instance, file))));
    } catch (error) {
      for (const { file } of copies) await rm(this.pathOf(file), { force: true });
      throw error;
    }
  }

  /** Deletes the files that are marked for it, or moves them to the kept originals, and then drops their rows. */
  async sweep(): Promise<void> {
    const files = this.store.instances.filesToDelete();
    if (files.length === 0) return;
    for (const [name, kept] of groupBy(this.store.instances.filesToKeep(), ({ keptIn }) => keptIn)) {
      await this.store.originals.take(
        name,
        kept.map(({ file }) => this.pathOf(file)),
      );
    }
    for (const file of files) await rm(this.pathOf(file), { force: true });
    await syncFolder(this.folder);
    this.store.instances.forget(files);
    this.store.studies.forgetFinished();
    await this.store.previews.sweep();
  }
}
