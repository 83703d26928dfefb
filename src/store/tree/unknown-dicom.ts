import path from 'node:path';
import { groupBy } from '../../common/lists.js';
import { DicomError, NotDicomError } from '../../dicom/error.js';
import { readDicom } from '../../dicom/read.js';
import { entriesIn, listCtFolders, NO_SLICE, sliceFilesOf } from './listing.js';

export const UNKNOWN_DICOM =
  'The folder holds DICOM that is not indexed. Name it CT-<SCase>-<IPP>-<label> in the case folder and run `shoulderdb adopt`, or move it out.';

/** Links may form a circle. */
const MAX_DEPTH = 8;
/** How many files with one extension are tried in a folder. */
const TRIED = 3;

const isDicom = (file: string): Promise<boolean> =>
  readDicom(file).then(
    () => true,
    (error: unknown) => error instanceof DicomError && !(error instanceof NotDicomError),
  );

async function holdsDicom(folder: string, names: string[]): Promise<boolean> {
  const candidates = names.filter((name) => !NO_SLICE.test(name));
  for (const alike of groupBy(candidates, (name) => /\.[a-z]+$/i.exec(name)?.[0]).values()) {
    for (const name of alike.slice(0, TRIED)) if (await isDicom(path.join(folder, name))) return true;
  }
  return false;
}

/** The folders in a case, relative to it, that hold DICOM and are not where a CT folder has its slices. */
export async function unknownDicomFolders(caseFolder: string): Promise<string[]> {
  const known = new Set<string>();
  for (const { folder } of await listCtFolders(caseFolder)) {
    const [slice] = await sliceFilesOf(path.join(caseFolder, folder));
    if (slice) known.add(path.dirname(slice));
  }

  async function search(relative: string, depth: number): Promise<string[]> {
    const folder = path.resolve(caseFolder, relative);
    // People's own folders may be closed to the node.
    const entries = await entriesIn(folder).catch(() => []);
    const files = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
    const found = !known.has(folder) && (await holdsDicom(folder, files)) ? [relative] : [];
    for (const { name } of depth < MAX_DEPTH ? entries.filter((entry) => !entry.isFile()) : []) {
      found.push(...(await search(path.posix.join(relative, name), depth + 1)));
    }
    return found;
  }
  return search('.', 0);
}
