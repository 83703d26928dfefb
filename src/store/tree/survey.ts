import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { parseCaseId, parseCtFolder } from '../../scase/names.js';
import type { Group } from '../../scase/types.js';
import { unlessMissing } from '../durable.js';
import { onCase, onTree } from '../errors.js';
import type { CaseRow } from '../index/cases.js';
import type { Store } from '../store.js';
import { listCaseFolders } from './listing.js';
import { readMarker } from './marker.js';

export const namesIn = async (folder: string): Promise<string[]> => (await unlessMissing(readdir(folder))) ?? [];

/** The highest number that these SCase IDs use in a group, or 0. */
export function highestIn(ids: { id: string }[], group: Group): number {
  const numbers = ids.map(({ id }) => parseCaseId(id)).map((parsed) => (parsed?.group === group ? parsed.number : 0));
  return numbers.reduce((highest, number) => Math.max(highest, number), 0);
}

/** One more than any number that the marker, the index or a folder has used. */
export function nextCaseNumber({ dataDir, cases }: Store, group: Group): Promise<number> {
  return onTree(async () => {
    const marked = (await readMarker(dataDir))?.highest[group] ?? 0;
    return Math.max(marked, cases.highestNumber(group), highestIn(await listCaseFolders(dataDir), group)) + 1;
  });
}

/** The labels that the index knows, and those of folders that people made. */
export async function takenLabels({ dataDir, cases }: Store, scase: CaseRow): Promise<string[]> {
  const names = await onCase([scase.id], () => namesIn(path.join(dataDir, scase.path)));
  const onDisk = names.flatMap((name) => parseCtFolder(name)?.label ?? []);
  return [...onDisk, ...cases.seriesOfCase(scase.id).map(({ label }) => label)];
}
