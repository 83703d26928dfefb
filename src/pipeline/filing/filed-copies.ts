import { stat } from 'node:fs/promises';
import path from 'node:path';
import { groupsAlike } from '../../common/lists.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { sameIpp } from '../../scase/ipp.js';
import { isOneSide, opposite, type OneSide } from '../../scase/matching/sides.js';
import { isSliceName } from '../../scase/names.js';
import type { SeriesClass } from '../../scase/types.js';
import { unlessMissing } from '../../store/durable.js';
import { errorCode, onCase } from '../../store/errors.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { sliceFilesOf } from '../../store/tree/listing.js';
import {
  DamagedSeriesFile,
  DICOM_FOLDER,
  readSeriesFile,
  type FiledSlice,
  type SeriesFile,
} from '../../store/tree/series-file.js';
import type { Writing } from '../context.js';
import type { FiledStack } from '../survey/sources.js';

/** A CT folder that holds slices of a series, or did. */
export interface FiledCopy {
  scase: CaseRow;
  row: SeriesRow & { seriesClass: SeriesClass };
  folder: string;
  /** The folder is there. */
  exists: boolean;
  /** Null where series.json is gone or damaged. */
  file: SeriesFile | null;
  /** As series.json lists them. Without it, what is named like one in `dicom`, with no checksums. */
  slices: FiledSlice[];
}

export const filedCopyOf = (store: Store, row: SeriesRow): Promise<FiledCopy | null> =>
  onCase([row.caseId], () => readFiledCopy(store, row));

async function readFiledCopy({ dataDir, cases }: Store, row: SeriesRow): Promise<FiledCopy | null> {
  const scase = cases.of(row);
  const folder = path.join(dataDir, scase.path, row.folder);
  const file = await readSeriesFile(folder).catch((error: unknown) => {
    if (errorCode(error) === 'ENOENT' || error instanceof DamagedSeriesFile) return null;
    throw error;
  });
  const seriesClass = row.seriesClass ?? file?.class;
  if (!seriesClass) return null;
  const found = async (): Promise<FiledSlice[]> =>
    (await sliceFilesOf(folder))
      .map((slice) => ({ name: path.basename(slice), sha256: '' }))
      .filter(({ name }) => isSliceName(scase, name));
  const exists = (await unlessMissing(stat(folder))) !== null;
  return { scase, row: { ...row, seriesClass }, folder, exists, file, slices: file?.files ?? (await found()) };
}

/** Where the node has filed a patient's series. */
export async function filedCopiesOf(
  { store, tree }: Pick<Writing, 'store' | 'tree'>,
  seriesUid: string,
  ipp: string,
): Promise<FiledCopy[]> {
  const rows = store.cases
    .seriesWithUid(remapUid(tree.key, seriesUid))
    .filter((row) => !row.adopted && sameIpp(store.cases.of(row).ipp, ipp));
  return (await Promise.all(rows.map((row) => filedCopyOf(store, row)))).filter((copy) => copy !== null);
}

function shoulderOfLabel({ scase, row }: FiledCopy): OneSide | null {
  if (!isOneSide(scase.side)) return null;
  const { anatomy } = row.seriesClass;
  return anatomy === 'shoulder' ? scase.side : anatomy === 'contralateral' ? opposite(scase.side) : null;
}

/** A stack that went to a case for each side is still one stack, even where one of the two has lost its series.json. */
export function filedStacksOf({ cases }: Store, copies: FiledCopy[]): FiledStack[] {
  return groupsAlike(copies, ({ row, file }) => row.fingerprint || file?.stack || row.id).map((same) => {
    const [{ row, scase, file }] = same as [FiledCopy];
    return {
      seriesIds: same.map((copy) => copy.row.id),
      name: same.map((copy) => `${copy.scase.id} label ${copy.row.label}`).join(' and '),
      slices: row.slices,
      marks: file ? file.marks : cases.marksOf(row.id),
      scan: row.scan,
      folders: same.map(({ folder, slices }) =>
        slices.map(({ name, sha256 }) => ({ path: path.join(folder, DICOM_FOLDER, name), sha256 })),
      ),
      patient: { ...scase, ...row.patient },
      initials: row.patient?.initials,
      hashedName: row.patient?.hashedName,
      hashedKernel: row.patient?.hashedKernel,
      namedSide: row.patient?.namedSide,
      shoulders: file ? file.findings.shoulders.value : same.length === 1 ? shoulderOfLabel(same[0]!) : 'both',
    };
  });
}
