import { open, readFile, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { makeFolders, replaceFile, unlessMissing } from '../durable.js';
import { requireMarker } from '../tree/marker.js';

/** Saving from the spreadsheet would undo whatever was written meanwhile. */
async function requireClosed(file: string): Promise<void> {
  const name = path.basename(file);
  for (const [program, lock] of Object.entries({ Excel: `~$${name}`, LibreOffice: `.~lock.${name}#` })) {
    if (await unlessMissing(stat(path.join(path.dirname(file), lock)))) {
      throw new Error(`it is open in ${program} (close it or, if no one has it open, delete ${lock} beside it)`);
    }
  }
}

/** Replaces a file that people also edit. `edit` gets null if there is none, and returns null to leave it alone. */
export async function editBookFile(
  dataDir: string,
  relative: string,
  edit: (before: Buffer | null) => Uint8Array | null | Promise<Uint8Array | null>,
): Promise<void> {
  await requireMarker(dataDir);
  const named = path.join(dataDir, relative);
  const file = (await unlessMissing(realpath(named))) ?? named;
  await requireClosed(file);
  const before = await unlessMissing(readFile(file));
  const after = await edit(before);
  if (!after || before?.equals(after)) return;
  await makeFolders(dataDir, path.posix.dirname(relative));
  await requireClosed(file);
  // Opened for writing, since a rename would pass over a read-only file, or one that a share has locked.
  const handle = await unlessMissing(open(file, 'r+'));
  const now = handle && (await Promise.all([handle.readFile(), handle.stat()]).finally(() => handle.close()));
  if (before ? !now?.[0].equals(before) : now) throw new Error('someone is saving it');
  await replaceFile(file, after, now ? now[1].mode & 0o777 : undefined);
}
