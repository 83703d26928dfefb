// What is in the tree, whoever put it there.
import type { Dirent } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import { parseCaseFolder, parseCtFolder } from '../../scase/names.js';
import { unlessMissing } from '../durable.js';

export interface CaseFolder {
  id: string;
  /** As the folder spells it. */
  ipp: string;
  /** Relative to dataDir, with forward slashes. */
  path: string;
}

export interface CtFolder {
  folder: string;
  label: string;
}

const NATURAL = new Intl.Collator('en', { numeric: true });
/** Hidden files, and what file managers, viewers and people leave among slices. */
export const NO_SLICE = /^(\..*|DICOMDIR|.*\.(db|ini|txt|json|xml|csv|xlsx?|mat|m|am|hx|png|jpe?g|pdf|zip|log|lnk))$/i;

export async function entriesIn(folder: string): Promise<Dirent[]> {
  const entries = await unlessMissing(readdir(folder, { withFileTypes: true })).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return null;
    throw error;
  });
  return (entries ?? []).sort((a, b) => NATURAL.compare(a.name, b.name));
}

/** Links count: people make them to folders on other disks. */
const foldersIn = async (folder: string): Promise<string[]> =>
  (await entriesIn(folder)).filter((entry) => !entry.isFile()).map(({ name }) => name);

async function leavesUnder(dataDir: string, parent: string, depth: number): Promise<string[]> {
  const found = (await foldersIn(path.join(dataDir, parent))).map(async (name) =>
    depth > 0 && /^\d+$/.test(name) ? leavesUnder(dataDir, `${parent}/${name}`, depth - 1) : [`${parent}/${name}`],
  );
  return (await Promise.all(found)).flat();
}

/** `misnamed` has the paths of folders that begin like a case and are none, such as P012-345 or p12_345. */
export async function listTree(dataDir: string): Promise<{ cases: CaseFolder[]; misnamed: string[] }> {
  const [cases, misnamed]: [CaseFolder[], string[]] = [[], []];
  for (const leaf of (await Promise.all(['P', 'N'].map((group) => leavesUnder(dataDir, group, 3)))).flat()) {
    const name = path.posix.basename(leaf);
    const named = parseCaseFolder(name);
    if (named) cases.push({ ...named, path: leaf });
    else if (/^[PN]\d/i.test(name)) misnamed.push(leaf);
  }
  return { cases, misnamed };
}

/** Also those in the wrong parent folder, but none in `pending`. One ID may come twice. */
export async function listCaseFolders(dataDir: string): Promise<CaseFolder[]> {
  return (await listTree(dataDir)).cases;
}

/** Folders that begin like a CT folder and are none. */
export async function misnamedCtFolders(caseFolder: string): Promise<string[]> {
  return (await foldersIn(caseFolder)).filter((name) => /^CT[-_ ]/i.test(name) && !parseCtFolder(name));
}

export async function listCtFolders(caseFolder: string): Promise<CtFolder[]> {
  return (await foldersIn(caseFolder)).flatMap((folder) => {
    const label = parseCtFolder(folder)?.label;
    return label ? [{ folder, label }] : [];
  });
}

/** Absolute, in natural order. They are in `dicom`, under whatever capitals, or else in the CT folder itself. */
export async function sliceFilesOf(ctFolder: string): Promise<string[]> {
  const dicom = (await foldersIn(ctFolder)).find((name) => name.toLowerCase() === 'dicom');
  const folder = path.resolve(ctFolder, dicom ?? '');
  const files = (await entriesIn(folder)).filter((entry) => !entry.isDirectory() && !NO_SLICE.test(entry.name));
  return files.map(({ name }) => path.join(folder, name));
}

export async function readReadme(caseFolder: string): Promise<Buffer | null> {
  const entry = (await entriesIn(caseFolder)).find(({ name }) => name.toLowerCase() === 'readme.txt');
  return entry ? readFile(path.join(caseFolder, entry.name)) : null;
}
