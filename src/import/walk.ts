import { readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { openFile } from '../dicom/source.js';

/** A file's first bytes, by which its kind is known. */
export async function headOf(file: string, bytes = 65_536): Promise<Buffer> {
  const source = openFile(file);
  try {
    return await source.read(0, bytes);
  } finally {
    source.close();
  }
}

/** Every file under a path, in name order. Links are followed, and each folder is entered once. */
export async function* filesUnder(root: string, entered = new Set<string>()): AsyncGenerator<string> {
  const stats = await stat(root).catch(() => null);
  // A broken link is yielded, so that whoever opens it reports it.
  if (!stats || stats.isFile()) yield root;
  if (!stats?.isDirectory()) return;
  const real = await realpath(root);
  if (entered.has(real)) return;
  entered.add(real);
  const names = await readdir(root).catch(() => null);
  // So is a folder that cannot be listed.
  if (!names) yield root;
  for (const name of names?.sort() ?? []) yield* filesUnder(path.join(root, name), entered);
}
