import path from 'node:path';
import { readRows } from '../../pipeline/adopt/sheet.js';
import { sameIpp } from '../../scase/ipp.js';
import { isFolderOf } from '../../scase/names.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { listTree } from '../../store/tree/listing.js';
import { namesIn } from '../../store/tree/survey.js';
import { INVENTORY_PATH, WORKBOOK_PATH } from '../../store/workbook/rows.js';

/** As file managers and people name one: `P1-918819 - Copy`, `Copy of P1-918819`, `P1-918819.zip`, but not `P1-9188190`. */
const isCopyOf = (name: string, original: string): boolean =>
  name !== original && name.includes(original) && !/^\d/.test(name.slice(name.indexOf(original) + original.length));

/** People and spreadsheets keep them beside the files themselves: `SCaseImport - Copy.xlsx`, `Backup of SCaseImport.xlk`. */
async function copiesOfBooks(dataDir: string): Promise<string[]> {
  const folder = path.posix.dirname(WORKBOOK_PATH);
  return (await namesIn(path.join(dataDir, folder)))
    .filter((name) => /SCaseImport|CTinventory/i.test(name) && !/^(\.|~\$)/.test(name))
    .map((name) => `${folder}/${name}`)
    .filter((file) => file !== WORKBOOK_PATH && file !== INVENTORY_PATH);
}

/** Other places in the tree with the same images or patient, which the operator would take to be gone. */
export async function copiesOf(store: Store, scase: CaseRow, row: SeriesRow | null): Promise<string[]> {
  const { cases, dataDir } = store;
  if (row) {
    const others = cases.seriesWithUid(row.seriesUid).filter(({ id }) => row.seriesUid && id !== row.id);
    const lookalikes = (await namesIn(path.join(dataDir, scase.path))).filter((name) => isCopyOf(name, row.folder));
    return [
      ...others.map(({ folder }) => `${folder} is of the same series, and stays.`),
      ...lookalikes.map((name) => `${name} looks like a copy of it, and stays. Check it by hand.`),
    ];
  }
  const { cases: folders, misnamed } = await listTree(dataDir);
  const unindexed = folders.filter((folder) => cases.get(folder.id)?.path !== folder.path);
  const name = path.posix.basename(scase.path);
  const lookalikes = [
    ...unindexed.map((folder) => folder.path),
    ...misnamed,
    ...(await namesIn(path.join(dataDir, path.posix.dirname(scase.path)))).map(
      (other) => `${path.posix.dirname(scase.path)}/${other}`,
    ),
  ].filter((other) => isCopyOf(path.posix.basename(other), name));
  const rows = (await readRows(dataDir, () => undefined)) ?? [];
  return [
    ...rows
      .filter(({ id, ipp }) => sameIpp(ipp, scase.ipp) && !cases.get(id))
      .map(({ row }) => `Row ${row} of SCaseImport.xlsx has the same IPP and no case, and stays. Clear it by hand.`),
    ...unindexed
      .filter((folder) => isFolderOf(folder, scase.ipp))
      .map((folder) => `${folder.path} has the same IPP and is not indexed, so it stays. Check it by hand.`),
    ...[...new Set(lookalikes)].map((other) => `${other} looks like a copy of the case, and stays. Check it by hand.`),
    ...(await copiesOfBooks(dataDir)).map((file) => `${file} may list the case too, and stays. Check it by hand.`),
  ];
}
