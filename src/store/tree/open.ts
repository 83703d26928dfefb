import { mkdir } from 'node:fs/promises';
import { BlockedError, onTree } from '../errors.js';
import { createKey, fingerprintOf, readKey } from '../key.js';
import type { Store } from '../store.js';
import { finishChanges } from './journal.js';
import { listCaseFolders } from './listing.js';
import { type Marker, MARKER_FILE, newMarker, readMarker, requireMarker, writeMarker } from './marker.js';

/** A tree that may be written: it is there, the key is its own, and no one else is writing it. */
export interface OpenTree {
  key: Uint8Array;
  marker: Marker;
}

const NOT_MOUNTED =
  `dataDir lacks ${MARKER_FILE}, though a tree was there before. ` +
  'Mount the share, or correct dataDir in the configuration. A new tree needs a new stateDir.';

const wrongKey = (how: string): BlockedError =>
  new BlockedError(
    `The secret key in stateDir ${how}, so series that are filed already would not be recognised. ` +
      'Restore secret.key from a backup. If it is lost for good, run `shoulderdb rekey`.',
  );

/** Whether a dataDir without a marker should have one. A key that has outlived its index shows that there was a tree. */
export async function hadTree({ settings, stateDir, dataDir }: Store): Promise<boolean> {
  if (settings.get('tree')) return true;
  if (settings.get('first-use') || !(await readKey(stateDir))) return false;
  return (await listCaseFolders(dataDir)).length === 0;
}

/** Makes the key and the tree on first use. */
async function findTree(store: Store): Promise<OpenTree> {
  let marker = await readMarker(store.dataDir);
  let key = await readKey(store.stateDir);
  if (!marker) {
    if (await hadTree(store)) throw new BlockedError(NOT_MOUNTED);
    store.settings.set('first-use', 'begun');
    key ??= await createKey(store.stateDir);
    marker = newMarker(fingerprintOf(key));
    await mkdir(store.dataDir, { recursive: true });
    await writeMarker(store.dataDir, marker);
  }
  if (!key) throw wrongKey('is missing');
  if (fingerprintOf(key) !== marker.keyFingerprint) throw wrongKey('is not the one that wrote this tree');
  store.settings.set('tree', 'seen');
  return { key, marker };
}

/** Holds the tree's lock while `work` runs, and first finishes what a crash cut short. The caller is the writer. */
export async function withOpenTree<T>(store: Store, work: (tree: OpenTree) => Promise<T>): Promise<T> {
  const { key } = await onTree(() => findTree(store));
  // Filing does not wait for this: the entries are keyed either way, and it is tried again.
  await store.audit.endInterim(key).catch(() => undefined);
  return store.writerLock.hold(async () => {
    await finishChanges(store);
    return work({ key, marker: await onTree(() => requireMarker(store.dataDir)) });
  });
}

export const openTree = (store: Store): Promise<OpenTree> => withOpenTree(store, (tree) => Promise.resolve(tree));

/** Lets the tree go on under the key that is in stateDir, or a new one. False if the key was right all along. */
export async function rekeyTree(store: Store): Promise<boolean> {
  const marker = await readMarker(store.dataDir);
  if (!marker) throw new Error(`dataDir lacks ${MARKER_FILE}. Mount the share, or correct dataDir.`);
  const keyFingerprint = fingerprintOf((await readKey(store.stateDir)) ?? (await createKey(store.stateDir)));
  if (keyFingerprint === marker.keyFingerprint) return false;
  await store.writerLock.hold(async () =>
    writeMarker(store.dataDir, { ...(await requireMarker(store.dataDir)), keyFingerprint }),
  );
  return true;
}
