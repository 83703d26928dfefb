import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import { replaceFile, unlessMissing } from '../durable.js';
import { BlockedError } from '../errors.js';

export const MARKER_FILE = 'shoulderdb-tree.json';
const TREE_VERSION = 1;

const markerSchema = z.object({
  version: z.literal(TREE_VERSION),
  highest: z.object({ P: z.int(), N: z.int() }),
  keyFingerprint: z.string(),
  /** Keyed hashes of the patients who were removed, and of the studies that lost a series so. */
  removed: z.array(z.string()),
});

/** Marks a folder as a tree, and holds what must outlive the index. */
export type Marker = z.infer<typeof markerSchema>;

export function newMarker(keyFingerprint: string): Marker {
  return { version: TREE_VERSION, highest: { P: 0, N: 0 }, keyFingerprint, removed: [] };
}

export async function readMarker(dataDir: string): Promise<Marker | null> {
  const content = await unlessMissing(readFile(path.join(dataDir, MARKER_FILE), 'utf8'));
  try {
    return content === null ? null : markerSchema.parse(JSON.parse(content.trim()));
  } catch {
    throw new BlockedError(
      `${MARKER_FILE} in dataDir is damaged, or from a later shoulderdb. Restore it from a backup, or upgrade.`,
    );
  }
}

/** A share that is unmounted leaves an empty folder, which must not be taken for the tree. */
export async function requireMarker(dataDir: string): Promise<Marker> {
  const marker = await readMarker(dataDir);
  if (!marker) throw new BlockedError('The tree went away while a series was being filed. Check the share.');
  return marker;
}

export function writeMarker(dataDir: string, marker: Marker): Promise<void> {
  return replaceFile(path.join(dataDir, MARKER_FILE), `${JSON.stringify(marker, null, 2)}\n`);
}
