import { createHash } from 'node:crypto';
import { closeSync, fdatasync, openSync, readSync, writeFileSync, existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import path from 'node:path';
import { promisify } from 'node:util';
import { makeFolders, randomName, syncFolder, unlessMissing, writeSynced } from '../durable.js';
import { BlockedError, onTree } from '../errors.js';
import { requireMarker } from './marker.js';
import { DICOM_FOLDER, SERIES_FILE, type FiledSlice, type SeriesFile } from './series-file.js';

/** CT folders are built here, on the tree's own file system, so that one rename makes them appear whole. */
const STAGING = '.staging';

/** Ends the name of the note beside a stage that may hold the only copy of something. */
export const GUARD = '.txt';

/** In a stage: what `remove` took out of the tree. */
export const REMOVED = 'removed';

/** The stage that a path lies in, if any. */
export const stageOf = (place: string): string | undefined =>
  place.startsWith(`${STAGING}/`) ? place.split('/', 2).join('/') : undefined;

export const checksumOf = (...parts: Uint8Array[]): string =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');

const syncData = promisify(fdatasync);

/** Returns the new folder, relative to dataDir. */
export async function createStage(dataDir: string): Promise<string> {
  const stage = `${STAGING}/${randomName()}`;
  await onTree(async () => {
    await requireMarker(dataDir);
    await makeFolders(dataDir, `${stage}/${DICOM_FOLDER}`);
  });
  return stage;
}

let readBack = Buffer.alloc(0);

function holds(descriptor: number, parts: Buffer[]): boolean {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (readBack.length <= length) readBack = Buffer.allocUnsafe(length + 1);
  let [filled, count] = [0, 1];
  while (count > 0 && filled <= length)
    filled += count = readSync(descriptor, readBack, filled, length + 1 - filled, filled);
  let at = 0;
  return filled === length && parts.every((part) => part.equals(readBack.subarray(at, (at += part.length))));
}

/**
 * Writes a slice, syncs it and reads it back: its original is deleted on the strength of this. Only the sync leaves the
 * thread, so call it from a worker.
 */
export function stageSlice(stageFolder: string, name: string, parts: Buffer[]): Promise<FiledSlice> {
  return onTree(async () => {
    const descriptor = openSync(path.join(stageFolder, DICOM_FOLDER, name), 'wx+');
    try {
      for (const part of parts) writeFileSync(descriptor, part);
      const syncing = syncData(descriptor);
      const sha256 = checksumOf(...parts);
      await syncing;
      if (holds(descriptor, parts)) return { name, sha256 };
      throw new BlockedError('A file in the tree reads back differently from how it was written. Check the disk.');
    } finally {
      closeSync(descriptor);
    }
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

const entriesInStaging = async (dataDir: string): Promise<string[]> =>
  ((await unlessMissing(readdir(path.join(dataDir, STAGING)))) ?? []).map((name) => `${STAGING}/${name}`);

/** The stages of the changes that have begun, in whichever stateDir. */
export async function guardedStages(dataDir: string): Promise<string[]> {
  const guards = (await entriesInStaging(dataDir)).filter((place) => place.endsWith(GUARD));
  return guards.map((guard) => guard.slice(0, -GUARD.length));
}

/** The stages that still hold files of what was removed. */
export async function unerasedStages(dataDir: string): Promise<string[]> {
  const guarded = await guardedStages(dataDir);
  const stages = (await entriesInStaging(dataDir)).filter((place) => !guarded.includes(place));
  return stages.filter((stage) => existsSync(path.join(dataDir, stage, REMOVED)));
}

/** The caller holds the tree's lock, so no stage is being built. */
export async function clearStaging(dataDir: string, needed: string[]): Promise<void> {
  const kept = [...needed, ...(await guardedStages(dataDir))].flatMap((stage) => [stage, stage + GUARD]);
  const clear = (place: string): Promise<void> => rm(path.join(dataDir, place), { recursive: true, force: true });
  // One that cannot be deleted must not keep the others.
  await Promise.allSettled((await entriesInStaging(dataDir)).filter((each) => !kept.includes(each)).map(clear));
  if (kept.length === 0) await clear(STAGING);
}
