import path from 'node:path';
import { text } from '../../dicom/dataset.js';
import { readDicom } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { Tags } from '../../dicom/tags.js';
import type { Cause } from '../../scase/causes.js';
import { sameIpp } from '../../scase/ipp.js';
import type { Instance } from '../../store/index/instances.js';
import type { StackRow } from '../../store/index/stacks.js';
import type { Writing } from '../context.js';
import { slicesInCtFolder } from '../survey/ct-folder.js';

/** A copy of a series under another patient. */
interface Elsewhere {
  cause: Cause;
  slices: number;
}

/** The second at which a file's series was made, or ''. */
async function momentOf(file: string): Promise<string> {
  const { dataset } = await readDicom(file);
  const time = text(dataset, Tags.SeriesTime).slice(0, 6);
  return time && `${text(dataset, Tags.SeriesDate)} ${time}`;
}

async function wereMadeTogether(...files: [string, string]): Promise<boolean> {
  const [first, second] = await Promise.all(files.map((file) => momentOf(file).catch(() => '')));
  return first !== '' && first === second;
}

/** An archive that moves a series to another patient keeps its UIDs. Says where these images are filed, and how many, or null. */
export async function filedUnderAnother(
  { store, tree }: Writing,
  instances: [Instance, ...Instance[]],
): Promise<Elsewhere | null> {
  const { seriesUid, ipp } = instances[0];
  for (const row of store.cases.seriesWithUid(remapUid(tree.key, seriesUid))) {
    const scase = store.cases.of(row);
    if (row.adopted || sameIpp(scase.ipp, ipp)) continue;
    const filed = await slicesInCtFolder(path.join(store.dataDir, scase.path, row.folder)).catch(() => []);
    const uids = new Set(instances.map(({ sopUid }) => remapUid(tree.key, sopUid)));
    // Some scanners give one series UID to every patient. With no file to compare, the UID has to do.
    const isSame =
      !filed[0] ||
      filed.some(({ header }) => uids.has(header.sopInstanceUid)) ||
      (await wereMadeTogether(filed[0].path, store.spool.pathOf(instances[0].file)));
    if (!isSame) continue;
    // Some senders give every slice the same UID.
    const images = uids.size > 1 ? uids.size : instances.length;
    const first =
      images < row.slices
        ? `That has ${row.slices} slices and this ${images}, so \`remove\` would erase the others. Discard this series, or have all of it sent, and only then`
        : 'Discard this series, or';
    const reason =
      `These images are filed under another patient, as ${scase.id} label ${row.label}. Find out whose they are. ` +
      `${first} \`remove\` that CT folder and accept this one.`;
    return { cause: { kind: 'other-case', text: reason }, slices: row.slices };
  }
  return null;
}

/** The same, where the first copy is still held. `others` are the held stacks of other studies. */
export function heldUnderAnother(
  { store }: Writing,
  instances: [Instance, ...Instance[]],
  others: StackRow[],
): Elsewhere | null {
  const { seriesUid, ipp } = instances[0];
  const uids = new Set(instances.map(({ sopUid }) => sopUid));
  const other = others
    .filter((row) => row.seriesUid === seriesUid && !sameIpp(row.ipp, ipp))
    .find(({ id }) => store.instances.ofStack(id).some(({ sopUid }) => uids.has(sopUid)));
  if (!other) return null;
  const reason = `These images are also held under another patient, as series ${other.id}. Find out whose they are. Accept the right one, and discard the other.`;
  return { cause: { kind: 'two-patients', text: reason }, slices: other.slices };
}
