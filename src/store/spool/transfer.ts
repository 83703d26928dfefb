import { isEnhancedCt } from '../../dicom/enhanced.js';
import type { DicomFile } from '../../dicom/read.js';
import { SopClass } from '../../dicom/uids.js';
import { encodeFileMeta } from '../../dicom/write.js';
import type { Losses } from '../index/losses.js';
import type { Delivery, Ending, SeriesKey, TransferRow } from '../index/transfers.js';
import type { Space } from '../space.js';
import { encodeStamp } from './entry.js';
import { ReservedFiles } from './reserved.js';
import { seriesInHead } from './series-in-head.js';

export interface ObjectKind {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntax: string;
}

/** Takes a dataset's raw bytes. */
export interface Arrival {
  write(chunk: Buffer): Promise<void> | undefined;
  /** Resolves once the object is safe on disk. Throws BlockedError for lack of room; see IncomingFile.commit. */
  commit(): Promise<void>;
  discard(): Promise<void>;
}

/** Enough of a lost dataset to hold its Series Instance UID, behind any private groups. */
const HEAD_BYTES = 65_536;

/** What a transfer needs of the spool that it writes to. */
export interface TransferHost {
  spool: {
    pathOf(file: string): string;
    register(file: DicomFile, transfer: TransferRow, at: number): SeriesKey;
    noteNextStudy(id: string, studyUid: string, isMixing: boolean): void;
    endTransfer(id: string, ending: Ending, at: number): Delivery[];
  };
  space: Space;
  losses: Losses;
}

/** The objects of one association. */
export class Transfer {
  private count = 0;
  private readonly studies: string[] = [];
  /** It may come back to a study that it has left, as the files of an import may. */
  private isMixing: boolean;
  private readonly stamp: Buffer;
  private readonly files: ReservedFiles;

  constructor(
    private readonly store: TransferHost,
    private readonly row: TransferRow,
  ) {
    this.isMixing = row.origin.imported === true;
    this.stamp = encodeStamp(row);
    this.files = new ReservedFiles(store.spool.pathOf(row.id));
  }

  get id(): string {
    return this.row.id;
  }

  begin(kind: ObjectKind): Arrival {
    const { spool, space } = this.store;
    const meta = encodeFileMeta({ ...kind, privateInformation: this.stamp });
    this.count++;
    let noRoom = space.take(meta.length);
    const file = noRoom ? undefined : this.files.next();
    void file?.write(meta);
    const head: Buffer[] = [];
    let headBytes = 0;
    const discard = async (): Promise<void> => {
      this.noteLoss(kind, Buffer.concat(head, Math.min(headBytes, HEAD_BYTES)));
      await file?.discard();
    };
    return {
      write: (chunk) => {
        if (headBytes < HEAD_BYTES) head.push(chunk);
        headBytes += chunk.length;
        noRoom ??= space.take(chunk.length);
        return noRoom ? undefined : file?.write(chunk);
      },
      commit: async () => {
        try {
          if (noRoom) throw noRoom;
          if (file) this.follow(spool.register(await file.commit(), this.row, Date.now()).studyUid);
        } catch (error) {
          await discard();
          throw error;
        }
      },
      discard,
    };
  }

  /** Returns what the transfer brought. */
  end(ending: Ending): Delivery[] {
    this.files.close();
    return this.count === 0 ? [] : this.store.spool.endTransfer(this.row.id, ending, Date.now());
  }

  private follow(studyUid: string): void {
    if (this.isMixing || studyUid === this.studies.at(-1)) return;
    this.isMixing = this.studies.includes(studyUid);
    if (this.studies.push(studyUid) > 1) this.store.spool.noteNextStudy(this.row.id, studyUid, this.isMixing);
  }

  private noteLoss({ sopClassUid, sopInstanceUid }: ObjectKind, head: Buffer): void {
    // A report names the series that it is about, and is no part of it.
    if (sopClassUid !== SopClass.CtImage && !isEnhancedCt(sopClassUid)) return;
    const { sender } = this.row.origin;
    this.store.losses.note({ sopUid: sopInstanceUid, seriesUids: seriesInHead(head), sender, at: Date.now() });
  }
}
