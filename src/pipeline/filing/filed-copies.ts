import { access } from 'node:fs/promises';
import path from 'node:path';
import { sameIpp } from '../../scase/ipp.js';
import type { SeriesClass } from '../../scase/types.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import { DICOM_FOLDER, readSeriesFile, type SeriesFile } from '../../store/tree/series-file.js';
import { remapUid } from '../anonymise/uids.js';
import type { Writing } from '../context.js';
import type { FiledStack } from '../survey/sources.js';

/** A CT folder that holds slices of a series. */
export interface FiledCopy {
  scase: CaseRow;
  row: SeriesRow & { seriesClass: SeriesClass };
  folder: string;
  file: SeriesFile;
}

/** Where a patient's series is filed. Throws if any of its files is missing. */
export async function filedCopiesOf(
  { store, tree }: Pick<Writing, 'store' | 'tree'>,
  seriesUid: string,
  ipp: string,
): Promise<FiledCopy[]> {
  const copies: FiledCopy[] = [];
  for (const row of store.cases.seriesWithUid(remapUid(tree.key, seriesUid))) {
    const scase = store.cases.of(row);
    if (row.adopted || !sameIpp(scase.ipp, ipp)) continue;
    const folder = path.join(store.dataDir, scase.path, row.folder);
    const file = await readSeriesFile(folder);
    for (const { name } of file.files) await access(path.join(folder, DICOM_FOLDER, name));
    copies.push({ scase, row: { ...row, seriesClass: row.seriesClass ?? file.class }, folder, file });
  }
  return copies;
}

/** A stack that went to a case for each side is still one stack. */
export function filedStacksOf(copies: FiledCopy[]): FiledStack[] {
  const stacks = new Map<string, FiledStack>();
  for (const { row, folder, file } of copies) {
    const sources = file.files.map(({ name, sha256 }) => ({ path: path.join(folder, DICOM_FOLDER, name), sha256 }));
    const stack = stacks.get(file.stack) ?? { seriesIds: [], sources };
    stack.seriesIds.push(row.id);
    stacks.set(file.stack, stack);
  }
  return [...stacks.values()];
}
