import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { parseCaseFolder, parseCaseId, parseCtFolder } from '../../scase/names.js';
import type { Group } from '../../scase/types.js';
import { unlessMissing } from '../durable.js';
import { onTree } from '../errors.js';
import type { CaseRow } from '../index/cases.js';
import type { Store } from '../store.js';
import { readMarker } from './marker.js';

export const namesIn = async (folder: string): Promise<string[]> => (await unlessMissing(readdir(folder))) ?? [];

const numbered = async (folder: string): Promise<string[]> =>
  (await namesIn(folder)).filter((name) => /^\d+$/.test(name)).map((name) => path.join(folder, name));

async function highestOnDisk(dataDir: string, group: Group): Promise<number> {
  const hundreds = await numbered(path.join(dataDir, group));
  const tens = (await Promise.all(hundreds.map(numbered))).flat();
  const names = (await Promise.all(tens.map(namesIn))).flat();
  const numbers = names.map((name) => parseCaseId(parseCaseFolder(name)?.id ?? '')?.number ?? 0);
  return numbers.reduce((highest, number) => Math.max(highest, number), 0);
}

/** One more than any number that the marker, the index or a folder has used. */
export function nextCaseNumber({ dataDir, cases }: Store, group: Group): Promise<number> {
  return onTree(async () => {
    const marked = (await readMarker(dataDir))?.highest[group] ?? 0;
    return Math.max(marked, cases.highestNumber(group), await highestOnDisk(dataDir, group)) + 1;
  });
}

/** The labels that the index knows, and those of folders that people made. */
export async function takenLabels({ dataDir, cases }: Store, scase: CaseRow): Promise<string[]> {
  const names = await onTree(() => namesIn(path.join(dataDir, scase.path)));
  const onDisk = names.flatMap((name) => parseCtFolder(name)?.label ?? []);
  return [...onDisk, ...cases.seriesOfCase(scase.id).map(({ label }) => label)];
}
