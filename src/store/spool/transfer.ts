import { encodeFileMeta } from '../../dicom/write.js';
import type { Delivery, Ending, TransferRow } from '../index/transfers.js';
import { encodeStamp } from './entry.js';
import { IncomingFile } from './incoming.js';
import type { Spool } from './spool.js';

export interface ObjectKind {
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntax: string;
}

/** Takes a dataset's raw bytes. */
export interface Arrival {
  write(chunk: Buffer): Promise<void> | undefined;
  /** Resolves once the object is safe on disk. See IncomingFile.commit. */
  commit(): Promise<void>;
  discard(): Promise<void>;
}

/** Enough of a refused dataset to hold its Series Instance UID, and how many such are remembered. */
const HEAD_BYTES = 16_384;
const MAX_REFUSALS = 200;

/** The objects of one association. */
export class Transfer {
  private count = 0;
  private readonly stamp: Buffer;
  private readonly refusedHeads = new Map<string, Buffer>();

  constructor(
    private readonly spool: Spool,
    private readonly row: TransferRow,
  ) {
    this.stamp = encodeStamp(row);
  }

  begin(kind: ObjectKind): Arrival {
    const meta = encodeFileMeta({ ...kind, privateInformation: this.stamp });
    const file = new IncomingFile(this.spool.pathOf(`${this.row.id}-${String(++this.count).padStart(6, '0')}.dcm`));
    void file.write(meta);
    const head: Buffer[] = [];
    let headBytes = 0;
    return {
      write: (chunk) => {
        if (headBytes < HEAD_BYTES) head.push(chunk);
        headBytes += chunk.length;
        return file.write(chunk);
      },
      commit: async () => {
        try {
          this.spool.register(await file.commit(), this.row, Date.now());
          this.refusedHeads.delete(kind.sopInstanceUid);
        } catch (error) {
          if (this.refusedHeads.size < MAX_REFUSALS) {
            this.refusedHeads.set(kind.sopInstanceUid, Buffer.concat(head, Math.min(headBytes, HEAD_BYTES)));
          }
          await file.discard();
          throw error;
        }
      },
      discard: () => file.discard(),
    };
  }

  /** Returns what the transfer brought. */
  end(ending: Ending): Delivery[] {
    if (this.count === 0) return [];
    // A refused image may be the last of its series, which would leave no gap to show it.
    const heads = [...this.refusedHeads.values()];
    const refusalsOf = (seriesUid: string): number => heads.filter((head) => head.includes(seriesUid)).length;
    return this.spool.endTransfer(this.row.id, ending, Date.now(), refusalsOf);
  }
}
