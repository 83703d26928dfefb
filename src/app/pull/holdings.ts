import path from 'node:path';
import { groupBy } from '../../common/lists.js';
import { Checksums } from '../../curate/verify/checksums.js';
import { checkSeries } from '../../curate/verify/series.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { filedCopyOf } from '../../pipeline/filing/filed-copies.js';
import { sameIpp } from '../../scase/ipp.js';
import type { RemoteStudy } from '../../scu/find.js';
import type { SeriesRow } from '../../store/index/cases.js';
import { readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';
import { sliceFilesOf } from '../../store/tree/listing.js';

/** What the node has of a series. */
export interface Holdings {
  /** Its CT folders. */
  filedAs: string[];
  /** Different images, filed or spooled. */
  stored: number;
}

const sumOfSlices = (rows: SeriesRow[]): number => rows.reduce((sum, { slices }) => sum + slices, 0);

export async function holdingsOf(
  store: Store,
  { uid, ipp }: Pick<RemoteStudy, 'uid' | 'ipp'>,
  seriesUid: string,
): Promise<Holdings> {
  const key = await readKey(store.stateDir);
  const rows = store.cases
    .seriesWithUid(key ? remapUid(key, seriesUid) : '')
    .filter((row) => sameIpp(store.cases.of(row).ipp, ipp));
  // A series that went to a case for each side counts once.
  const slicesIn = (some: SeriesRow[]): number =>
    Math.max(0, ...[...groupBy(some, ({ caseId }) => caseId).values()].map(sumOfSlices));
  const filed = slicesIn(rows.filter(({ adopted }) => !adopted));
  // Until they are judged, spooled images may be copies of the filed ones.
  const spooled = store.instances.sopUids({ studyUid: uid, seriesUid }, ipp, filed > 0).size;
  // Nothing is merged into an adopted series, so what has come since repeats its slices instead of adding to them.
  const stored = Math.max(filed + spooled, slicesIn(rows.filter(({ adopted }) => adopted)));
  return { filedAs: rows.map(({ folder }) => folder), stored };
}

/** Whether every filed slice of a series is still as it was filed. It reads them all. */
export async function isFiledSoundly(store: Store, folders: string[]): Promise<boolean> {
  const rows = folders.flatMap((folder) => store.cases.seriesNamed(folder) ?? []).filter(({ adopted }) => !adopted);
  for (const row of rows) {
    const faults = await checkSeries(
      store.dataDir,
      `${store.cases.of(row).path}/${row.folder}`,
      row,
      new Checksums(),
    ).catch(() => null);
    if (!faults || faults.some(({ kind }) => kind === 'missing' || kind === 'changed')) return false;
  }
  return true;
}

/** Whether each of these images is a slice of one of the CT folders. */
export async function areFiled(store: Store, folders: string[], sopUids: string[]): Promise<boolean> {
  const key = await readKey(store.stateDir);
  const filed = new Set<string>();
  for (const row of folders.flatMap((folder) => store.cases.seriesNamed(folder) ?? [])) {
    for (const file of await sliceFilesOf(path.join(store.dataDir, store.cases.of(row).path, row.folder)))
      filed.add(
        await readDicom(file).then(
          (dicom) => headerOf(dicom).sopInstanceUid,
          () => '',
        ),
      );
  }
  return sopUids.every((uid) => filed.has(uid) || (!!key && filed.has(remapUid(key, uid))));
}

/** Whether an operator filed one of these CT folders against a hold. */
export async function wasAccepted(store: Store, folders: string[]): Promise<boolean> {
  for (const row of folders.flatMap((folder) => store.cases.seriesNamed(folder) ?? [])) {
    if (!row.adopted && (await filedCopyOf(store, row))?.file?.acceptedDespite) return true;
  }
  return false;
}
