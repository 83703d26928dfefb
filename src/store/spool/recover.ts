import { readdir, rm, stat } from 'node:fs/promises';
import { readDicom } from '../../dicom/read.js';
import { causeOf } from '../errors.js';
import type { Log } from '../log.js';
import type { Store } from '../store.js';
import { ownerOf, readStamp } from './entry.js';
import { PARTIAL } from './incoming.js';

/** Whether a transfer was left open, or a process died with a study claimed. */
export function needsRecovery({ spool, studies, processes }: Store): boolean {
  return spool.abandonedTransfers().length > 0 || studies.claims().some(({ owner }) => !processes.isAlive(owner));
}

/**
 * Takes over what dead processes left: lists the files that the index lacks, deletes partial ones, and ends their
 * transfers as broken. The caller is the tree's writer, so no file is being swept meanwhile.
 */
export async function recoverSpool(store: Store, log: Log): Promise<void> {
  const { spool, processes, transfers, studies } = store;
  // Taken first: a process that dies during the listing may leave files that it misses.
  const abandoned = new Set(spool.abandonedTransfers());
  const files = (await readdir(spool.folder)).sort();
  const listed = store.instances.files();
  for (const file of files.filter((file) => !listed.has(file) && !processes.isAlive(ownerOf(file)))) {
    const path = spool.pathOf(file);
    try {
      if (file.endsWith(PARTIAL)) await rm(path, { force: true });
      else {
        const dicom = await readDicom(path);
        const transfer = readStamp(dicom);
        spool.register(dicom, transfer, Math.floor((await stat(path)).mtimeMs));
        abandoned.add(transfer.id);
      }
    } catch (error) {
      log.error(`A file in the spool is left as it is, since it cannot be read: ${causeOf(error)}`);
    }
  }
  for (const id of spool.abandonedTransfers().filter((id) => abandoned.has(id))) {
    spool.endTransfer(id, 'broken', transfers.ofTransfer(id).at(-1)?.lastAt ?? Date.now());
    log.warn(`Transfer ${id} has no recorded end, and counts as cut off. The images that it had stored are kept.`);
  }
  for (const { studyUid, owner } of studies.claims()) if (!processes.isAlive(owner)) studies.release(studyUid, owner);
  processes.forgetTheDead();
  await spool.sweep();
}
