import { stat } from 'node:fs/promises';
import path from 'node:path';
import { unlessMissing } from '../../store/durable.js';
import { causeOf } from '../../store/errors.js';
import type { CaseRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { listCtFolders, readReadme } from '../../store/tree/listing.js';
import { UNKNOWN_DICOM, unknownDicomFolders } from '../../store/tree/unknown-dicom.js';
import { isWritable, requireWritable } from '../../store/tree/writable.js';
import type { Checksums } from './checksums.js';
import { fault, type Fault } from './fault.js';
import { checkReadme } from './readme.js';
import { checkSeries } from './series.js';

export const NOT_INDEXED = 'The index does not know it. Run `shoulderdb adopt`.';
const GONE = 'The index has this folder, and the tree does not.';

/** What cannot be read is a fault, and no reason to stop. */
export const orUnreadable = (where: string, check: Promise<Fault[]>): Promise<Fault[]> =>
  check.catch((error: unknown) => [fault('unreadable', where, causeOf(error))]);

async function checkFolder({ dataDir, cases }: Store, scase: CaseRow, sums: Checksums): Promise<Fault[]> {
  const caseFolder = path.join(dataDir, scase.path);
  if (!(await unlessMissing(stat(caseFolder)))) return [fault('missing', scase.path, GONE)];
  const series = cases.seriesOfCase(scase.id);
  const onDisk = (await listCtFolders(caseFolder)).map(({ folder }) => folder);
  const faults = checkReadme(await readReadme(caseFolder), scase, series, onDisk);
  for (const row of series) {
    const folder = `${scase.path}/${row.folder}`;
    if (!onDisk.includes(row.folder)) faults.push(fault('missing', folder, GONE));
    else faults.push(...(await orUnreadable(folder, checkSeries(dataDir, folder, row, sums))));
  }
  const strays = onDisk.filter((name) => !series.some(({ folder }) => folder === name));
  const unknown = await unknownDicomFolders(caseFolder);
  return [
    ...faults,
    ...strays.map((name) => fault('stray', `${scase.path}/${name}`, NOT_INDEXED)),
    ...unknown.map((name) => fault('stray', path.posix.join(scase.path, name), UNKNOWN_DICOM)),
    ...(await requireWritable(dataDir, scase).then(
      () => [],
      // A snapshot, or a reader's account, is no fault of one case.
      async (error: unknown) => ((await isWritable(dataDir)) ? [fault('unwritable', scase.path, causeOf(error))] : []),
    )),
  ];
}

/** A case that has been removed since it was listed has no faults. */
export async function checkCase(store: Store, id: string, sums: Checksums): Promise<Fault[]> {
  const scase = store.cases.get(id);
  return scase ? orUnreadable(scase.path, checkFolder(store, scase, sums)) : [];
}
