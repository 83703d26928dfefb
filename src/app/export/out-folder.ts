import { existsSync, realpathSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { causeOf } from '../../store/errors.js';
import { MARKER_FILE } from '../../store/tree/marker.js';
import { UsageError } from '../errors.js';

/** Through links, as far as the path exists. */
const realPath = (given: string): string =>
  existsSync(given) ? realpathSync(given) : path.join(realPath(path.dirname(given)), path.basename(given));

export const liesIn = (inner: string, outer: string): boolean =>
  path.relative(realPath(path.resolve(outer)), realPath(path.resolve(inner))).split(path.sep)[0] !== '..';

const isInTree = (folder: string): boolean =>
  existsSync(path.join(folder, MARKER_FILE)) || (path.dirname(folder) !== folder && isInTree(path.dirname(folder)));

/** Makes the folder of --out, unless it lies in a tree or in one of the folders that are only read, given by name. */
export async function prepareOut(out: string, readOnly: Record<string, string>): Promise<void> {
  const name = isInTree(realPath(out)) ? 'the tree' : Object.keys(readOnly).find((key) => liesIn(out, readOnly[key]!));
  if (name) throw new UsageError(`--out lies inside ${name}, which this command never changes. Give another folder.`);
  await mkdir(out, { recursive: true }).catch((error: unknown) => {
    throw new UsageError(`${out} cannot be made: ${causeOf(error)}. Give --out another folder.`);
  });
}
