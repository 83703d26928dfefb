import { createReadStream } from 'node:fs';
import type { Header } from '../dicom/header.js';
import { MIB } from '../dicom/limits.js';
import type { DicomFile } from '../dicom/read.js';
import type { Wish } from '../scase/types.js';
import { BlockedError } from '../store/errors.js';
import type { Ending } from '../store/index/transfers.js';
import type { Transfer } from '../store/spool/transfer.js';
import { spoolFailure } from '../store/spool/unpacked.js';
import type { Store } from '../store/store.js';

/**
 * Copies files into the spool, as one transfer for each wish. All stay open until the last file is in, since a study
 * may be spread over the whole source, and `serve` leaves alone a study that has an open transfer.
 */
export class Intake {
  private readonly transfers = new Map<string, Transfer>();

  constructor(
    private readonly store: Store,
    private readonly sender: string,
  ) {}

  /** Gives the ID of the transfer that took it. */
  async add(dicom: DicomFile, { sopClassUid, sopInstanceUid }: Header, wish: Wish): Promise<string> {
    const key = JSON.stringify(wish);
    const transfer =
      this.transfers.get(key) ?? this.store.spool.openTransfer({ sender: this.sender, wish, imported: true });
    this.transfers.set(key, transfer);
    // The spool writes its own meta group, with the syntax that the dataset really has.
    const arrival = transfer.begin({ sopClassUid, sopInstanceUid, transferSyntax: dicom.transferSyntax });
    try {
      for await (const chunk of createReadStream(dicom.path, { start: dicom.datasetOffset, highWaterMark: MIB })) {
        await arrival.write(chunk as Buffer);
      }
    } catch (error) {
      await arrival.discard();
      throw error;
    }
    await arrival.commit().catch((error: Error) => {
      if (error instanceof BlockedError || error.name.endsWith('DicomError')) throw error;
      spoolFailure(error);
    });
    return transfer.id;
  }

  /** Returns the studies that came. `losses` holds their series as possibly incomplete. */
  end(ending: Ending, losses: Map<string, number>): string[] {
    const deliveries = [...this.transfers.values()].flatMap((transfer) => transfer.end(ending));
    for (const { transferId, seriesUid } of deliveries) {
      const lost = losses.get(seriesUid);
      if (lost) this.store.transfers.noteRefusals(transferId, seriesUid, lost);
    }
    return [...new Set(deliveries.map(({ studyUid }) => studyUid))];
  }
}
