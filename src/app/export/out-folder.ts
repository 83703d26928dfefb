import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { foldersUpFrom, liesIn, realPath } from '../../common/paths.js';
import { causeOf } from '../../store/errors.js';
import { MARKER_FILE } from '../../store/tree/marker.js';
import { UsageError } from '../errors.js';

const isInTree = (folder: string): boolean =>
  foldersUpFrom(folder).some((above) => existsSync(path.join(above, MARKER_FILE)));

/** Makes the folder of --out, unless it lies in a tree or in one of the folders that are only read, given by name. */
export async function prepareOut(out: string, readOnly: Record<string, string>): Promise<void> {
  const name = isInTree(realPath(out)) ? 'the tree' : Object.keys(readOnly).find((key) => liesIn(out, readOnly[key]!));
  if (name) throw new UsageError(`--out lies inside ${name}, which this command never changes. Give another folder.`);
  await mkdir(out, { recursive: true }).catch((error: unknown) => {
    throw new UsageError(`${out} cannot be made: ${causeOf(error)}. Give --out another folder.`);
  });
}
