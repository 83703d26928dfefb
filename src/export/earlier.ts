// What an earlier export of the same case has left in the folder. It is shared together with what is written now.
import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import path from 'node:path';

async function seriesIn(out: string, pseudonym: string): Promise<string[]> {
  const folder = path.join(out, pseudonym);
  const names = existsSync(folder) ? await readdir(folder) : [];
  const stems = names.filter((name) => name.startsWith(`CT-${pseudonym}-`)).map((name) => name.split('.')[0]!);
  return [...new Set(stems)].sort();
}

/** For a cropped export: what lies beside it and may show a face, or null. */
export async function uncroppedBeside(out: string, pseudonym: string, isZip: boolean): Promise<string | null> {
  const whole = (await seriesIn(out, pseudonym)).filter((stem) => !/-(left|right)$/.test(stem));
  const names = whole.map((stem) => `${pseudonym}/${stem}`).join(', ');
  if (names)
    return `An earlier export that is not cropped, and may show a face, is still there as ${names}. Remove it before you share the folder.`;
  return !isZip && existsSync(path.join(out, `${pseudonym}.zip`))
    ? `An earlier export is still there as ${pseudonym}.zip, and may not be cropped. Remove it before you share the folder.`
    : null;
}

/** For a series that is not exported this time. */
export async function earlierCopyOf(out: string, pseudonym: string, label: string): Promise<string | null> {
  const own = (await seriesIn(out, pseudonym)).find((stem) => `${stem}-`.startsWith(`CT-${pseudonym}-${label}-`));
  return own ? `An earlier export of it is still there as ${pseudonym}/${own}.` : null;
}

/** The lines and warnings of the case's readme for the series that are still there, and are not written again. */
export async function linesThatStay(out: string, pseudonym: string, rewritten: string[]): Promise<string[]> {
  const file = path.join(out, pseudonym, 'readme.txt');
  if (!existsSync(file)) return [];
  const staying = (await seriesIn(out, pseudonym)).filter((stem) => !rewritten.includes(stem));
  const entries = (await readFile(file, 'utf8')).split(/\r?\n(?! )/);
  return entries.filter((entry) => staying.includes(entry.split(' ')[0]!)).flatMap((entry) => entry.split(/\r?\n/));
}
