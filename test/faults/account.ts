import path from 'node:path';
import { expect } from 'vitest';
import { remapUid } from '../../src/dicom/remap-uid.js';
import { readKey } from '../../src/store/key.js';
import { valuesOf } from '../support/dcmtk.js';
import { filesUnder, type Site } from '../support/site.js';

const uidsOf = (paths: string[]) => (paths.length > 0 ? valuesOf(paths, 'SOPInstanceUID') : []);
const under = (folder: string) => filesUnder(folder).map((file) => path.join(folder, file));

/**
 * Waits until nothing is pending. Each acknowledged image must then be in the tree, held or set aside exactly once, as
 * dcmdump reads the files, and `verify` must be clean. Gives how many are filed, and how many wait in the spool.
 */
export async function expectAccountedFor(site: Site, acknowledgedPaths: string[]) {
  await site.settled();
  const verified = await site.run('verify');
  expect(verified.code, verified.stdout + verified.stderr).toBe(0);
  expect(await site.json('status')).toMatchObject({ pending: 0 });

  const key = await readKey(site.stateDir);
  const inTree = uidsOf(under(site.dataDir).filter((file) => /\/CT-[^/]+\/dicom\/[^/]+\.dcm$/.test(file)));
  const inSpool = uidsOf(under(path.join(site.stateDir, 'spool')).filter((file) => file.endsWith('.dcm')));
  const copies = [...new Set(uidsOf(acknowledgedPaths))].map((uid) => {
    const filedAs = key && remapUid(key, uid);
    return {
      uid,
      filed: inTree.filter((other) => other === filedAs).length,
      waiting: inSpool.filter((other) => other === uid).length,
    };
  });
  expect(copies.filter(({ filed, waiting }) => filed + waiting !== 1)).toEqual([]);
  const filed = copies.filter((copy) => copy.filed).length;
  return { filed, waiting: copies.length - filed };
}
