import { randomBytes } from 'node:crypto';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { errorCode } from './errors.js';

/** What file systems answer that cannot sync a folder, network shares above all. */
const NO_FOLDER_SYNC = new Set(['EINVAL', 'ENOTSUP', 'EISDIR', 'EPERM']);

export const randomName = (): string => randomBytes(6).toString('hex');

export async function syncFolder(folder: string): Promise<void> {
  try {
    const handle = await open(folder, 'r');
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!NO_FOLDER_SYNC.has(errorCode(error))) throw error;
  }
}

export async function writeSynced(file: string, data: Uint8Array | string, mode?: number): Promise<void> {
  const handle = await open(file, 'wx', mode);
  try {
    // The umask narrows the mode given to `open`. Some shares have no modes to set.
    if (mode !== undefined) await handle.chmod(mode).catch(() => undefined);
    await handle.writeFile(data);
    await handle.datasync();
  } finally {
    await handle.close();
  }
}

/** After a crash the file holds either its old content or all of the new. */
export async function replaceFile(file: string, data: Uint8Array | string, mode?: number): Promise<void> {
  const draft = path.join(path.dirname(file), `.${path.basename(file)}.draft`);
  await rm(draft, { force: true });
  try {
    await writeSynced(draft, data, mode);
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw error;
  }
  await syncFolder(path.dirname(file));
}

/** Makes `root/relative` level by level, and never `root` itself, which may be a share that has gone. */
export async function makeFolders(root: string, relative: string): Promise<void> {
  let parent = root;
  for (const name of relative.split('/').filter((part) => part !== '.')) {
    const folder = path.join(parent, name);
    try {
      await mkdir(folder);
      await syncFolder(parent);
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
    parent = folder;
  }
}

/** The result, or null if the file or folder is not there. */
export async function unlessMissing<T>(reading: Promise<T>): Promise<T | null> {
  try {
    return await reading;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return null;
    throw error;
  }
}
