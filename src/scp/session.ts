import { DicomError } from '../dicom/error.js';
import { Status } from '../dimse/status.js';
import type { Answer, Session } from '../dimse/types.js';
import { BlockedError, causeOf } from '../store/errors.js';
import type { Origin } from '../store/index/transfers.js';
import type { Log } from '../store/log.js';
import type { Spool } from '../store/spool/spool.js';
import type { Transfer } from '../store/spool/transfer.js';

/** Stores one association's objects. Success is answered only for what is synced to disk. */
export function spoolSession(
  spool: Spool,
  log: Log,
  origin: Origin,
  ownAeTitle?: string,
): Required<Pick<Session, 'store' | 'end'>> {
  let transfer: Transfer | undefined;
  let hasLackedRoom = false;

  const refusal = (error: unknown): Answer => {
    if (error instanceof DicomError) {
      log.warn(`Refused an object from ${origin.sender}: ${error.message}`);
      return { status: Status.CannotUnderstand, comment: error.message };
    }
    if (error instanceof BlockedError) {
      if (!hasLackedRoom) log.error(`Could not store what ${origin.sender} sends. ${error.message}`);
      hasLackedRoom = true;
      return { status: Status.OutOfResources, comment: 'The disk is nearly full; send it again later' };
    }
    log.error(`Could not store an object from ${origin.sender}: ${causeOf(error)}. Check the disk under stateDir.`);
    return { status: Status.OutOfResources, comment: 'Could not write to disk; send it again later' };
  };

  return {
    store(request) {
      const isOurMove = ownAeTitle !== undefined && request.moveOriginator?.aeTitle === ownAeTitle;
      transfer ??= spool.openTransfer(isOurMove ? { ...origin, pulled: true } : origin);
      const arrival = transfer.begin(request);
      return {
        write: (chunk) => arrival.write(chunk),
        finish: () => arrival.commit().then(() => ({ status: Status.Success }), refusal),
        abandon() {
          log.warn(`Dropped an object from ${origin.sender} that was cut off.`);
          void arrival.discard();
        },
      };
    },
    end(how) {
      const images = (transfer?.end(how) ?? []).reduce((sum, delivery) => sum + delivery.images, 0);
      if (images === 0) return;
      if (how === 'released') log.info(`Received ${images} object(s) from ${origin.sender}.`);
      else log.warn(`Received ${images} object(s) from ${origin.sender}; then the association broke off.`);
    },
  };
}
