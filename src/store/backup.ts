import { chmod, copyFile, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { randomName, syncFolder, unlessMissing } from './durable.js';
import { DAMAGED_INDEX } from './errors.js';
import { readKey } from './key.js';
import { PARTIAL } from './spool/incoming.js';
import type { Store } from './store.js';
import { hasUnfinishedChanges, requireNotStuck, stuckChanges } from './tree/journal.js';
import { openTree } from './tree/open.js';

export interface Backup {
  cases: number;
  /** Files of the spool. */
  images: number;
  /** False before first use, and when the key is lost. */
  hasKey: boolean;
}

export type Progress = (done: number, total: number) => void;

async function secure(file: string): Promise<void> {
  await chmod(file, 0o600);
  const handle = await open(file, 'r+');
  await handle.sync().finally(() => handle.close());
}

async function copyState(store: Store, folder: string, progress?: Progress): Promise<Backup> {
  const copy = async (file: string): Promise<void> => {
    await copyFile(path.join(store.stateDir, file), path.join(folder, file));
    await secure(path.join(folder, file));
  };
  // A damaged index or key fails here, before it can displace the last good backup.
  if (!store.db.isSound()) throw new Error(DAMAGED_INDEX);
  // A change that is half done would be replayed on a later tree.
  if (hasUnfinishedChanges(store) || stuckChanges(store).length > 0) await openTree(store);
  requireNotStuck(store, () => true);
  const hasKey = (await readKey(store.stateDir)) !== null;
  if (hasKey) await copy('secret.key');

  // The index comes first: a file that it lacks is listed on the next start, but a row without its file is a loss.
  const index = path.join(folder, 'index.sqlite');
  await store.db.copyTo(index);
  await secure(index);

  // Partial files too: after a power cut, one may be an acknowledged image. Recovery tells which.
  const files = await readdir(store.spool.folder);
  await mkdir(path.join(folder, 'spool'), { mode: 0o700 });
  let images = 0;
  for (const [done, name] of files.entries()) {
    progress?.(done, files.length);
    // The receiver renames and deletes its own files meanwhile.
    if ((await unlessMissing(copy(path.join('spool', name)))) !== null && !name.endsWith(PARTIAL)) images++;
  }
  await unlessMissing(copy('audit.jsonl'));
  await syncFolder(path.join(folder, 'spool'));
  await syncFolder(folder);
  return { cases: store.cases.count(), images, hasKey };
}

/** Makes `folder` a copy that can serve as stateDir. It gets its name only when it is whole and synced. */
export async function backUpState(store: Store, folder: string, progress?: Progress): Promise<Backup> {
  const draft = `${folder}.${randomName()}.partial`;
  await mkdir(draft, { mode: 0o700 });
  try {
    const backup = await store.asWriter(() => copyState(store, draft, progress));
    await rename(draft, folder);
    await syncFolder(path.dirname(folder));
    return backup;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}
