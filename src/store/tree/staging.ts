import { createHash } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import path from 'node:path';
import { makeFolders, randomName, syncFolder, writeSynced } from '../durable.js';
import { BlockedError, onTree } from '../errors.js';
import { requireMarker } from './marker.js';
import { DICOM_FOLDER, SERIES_FILE, type FiledSlice, type SeriesFile } from './series-file.js';

/** CT folders are built here, on the tree's own file system, so that one rename makes them appear whole. */
const STAGING = '.staging';

export const checksumOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** Returns the new folder, relative to dataDir. */
export async function createStage(dataDir: string): Promise<string> {
  const stage = `${STAGING}/${randomName()}`;
  await onTree(async () => {
    await requireMarker(dataDir);
    await makeFolders(dataDir, `${stage}/${DICOM_FOLDER}`);
  });
  return stage;
}

/** Writes a slice, syncs it and reads it back: its original is deleted on the strength of this. */
export function stageSlice(stageFolder: string, name: string, bytes: Buffer): Promise<FiledSlice> {
  return onTree(async () => {
    const file = path.join(stageFolder, DICOM_FOLDER, name);
    await writeSynced(file, bytes);
    if (!bytes.equals(await readFile(file))) {
      throw new BlockedError('A file in the tree reads back differently from how it was written. Check the disk.');
    }
    return { name, sha256: checksumOf(bytes) };
  });
}

/** An adopted series has no series.json. */
export function sealStage(stageFolder: string, series: SeriesFile | null): Promise<void> {
  return onTree(async () => {
    if (series) await writeSynced(path.join(stageFolder, SERIES_FILE), `${JSON.stringify(series, null, 2)}\n`);
    await syncFolder(path.join(stageFolder, DICOM_FOLDER));
    await syncFolder(stageFolder);
  });
}

/** Only while the journal is empty. */
export function clearStaging(dataDir: string): Promise<void> {
  return onTree(() => rm(path.join(dataDir, STAGING), { recursive: true, force: true }));
}
