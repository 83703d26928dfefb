import { mkdir } from 'node:fs/promises';
import { BlockedError, onTree } from '../errors.js';
import { createKey, fingerprintOf, readKey } from '../key.js';
import type { Store } from '../store.js';
import { finishChanges } from './journal.js';
import { MARKER_FILE, newMarker, readMarker, writeMarker, type Marker } from './marker.js';

/** A tree that may be written: it is there, the key is its own, and no change is half done. */
export interface OpenTree {
  key: Uint8Array;
  marker: Marker;
}

const NOT_MOUNTED =
  `dataDir lacks ${MARKER_FILE}, though a tree was there before. ` +
  'Mount the share, or correct dataDir in the configuration.';

const wrongKey = (how: string): BlockedError =>
  new BlockedError(
    `The secret key in stateDir ${how}, so series that are filed already would not be recognised. ` +
      'Restore secret.key from a backup. If it is lost for good, run `shoulderdb rekey`.',
  );

/** Makes the key and the tree on first use. The caller is the tree's writer. */
export function openTree(store: Store): Promise<OpenTree> {
  return onTree(async () => {
    let marker = await readMarker(store.dataDir);
    let key = await readKey(store.stateDir);
    if (!marker) {
      if (store.settings.get('tree')) throw new BlockedError(NOT_MOUNTED);
      key ??= await createKey(store.stateDir);
      marker = newMarker(fingerprintOf(key));
      await mkdir(store.dataDir, { recursive: true });
      await writeMarker(store.dataDir, marker);
    }
    if (!key) throw wrongKey('is missing');
    if (fingerprintOf(key) !== marker.keyFingerprint) throw wrongKey('is not the one that wrote this tree');
    store.settings.set('tree', 'seen');
    await finishChanges(store);
    return { key, marker };
  });
}

/** Lets the tree go on under the key that is in stateDir, or a new one. False if the key was right all along. */
export async function rekeyTree(store: Store): Promise<boolean> {
  const marker = await readMarker(store.dataDir);
  if (!marker) throw new Error(`dataDir lacks ${MARKER_FILE}. Mount the share, or correct dataDir.`);
  const keyFingerprint = fingerprintOf((await readKey(store.stateDir)) ?? (await createKey(store.stateDir)));
  if (keyFingerprint === marker.keyFingerprint) return false;
  await writeMarker(store.dataDir, { ...marker, keyFingerprint });
  return true;
}
