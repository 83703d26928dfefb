import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { casePath, isFolderOf } from '../../scase/names.js';
import { parseReadme } from '../../scase/old-forms.js';
import { spelledOut } from '../../scase/readme.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { listCtFolders, misnamedCtFolders, readReadme, type CaseFolder } from '../../store/tree/listing.js';
import { decisionIn, readSeriesFile } from '../../store/tree/series-file.js';
import type { Writing } from '../context.js';
import { identify, type Witnesses } from './identify.js';
import { noteIn, type Oddity } from './oddity.js';
import { readSeries, type FoundSeries } from './read-series.js';

export interface FoundCase {
  scase: CaseRow;
  series: FoundSeries[];
  /** Indexed series whose folders are no longer there. */
  gone: SeriesRow[];
  /** The index has this ID for another patient, whose folder is gone. */
  displaces: boolean;
}

/** An index from a backup, or of another stateDir, may be behind a series. One that cannot be read is for `verify`. */
async function isUpToDate(cases: Store['cases'], row: SeriesRow, ctFolder: string): Promise<boolean> {
  const file = await readSeriesFile(ctFolder).catch(() => null);
  if (!Array.isArray(file?.files)) return true;
  return (
    file.files.length === row.slices &&
    file.seriesInstanceUid === row.seriesUid &&
    isDeepStrictEqual(decisionIn(file), row.decision) &&
    (!file.marks || isDeepStrictEqual(file.marks, cases.marksOf(row.id))) &&
    (file.label !== row.label || isDeepStrictEqual(file.class, row.seriesClass))
  );
}

/** Reads a case folder. Of what the node filed, it reads the slices only where series.json differs from the index. */
export async function readCase(
  context: Writing,
  said: Pick<Witnesses, 'folder' | 'rows' | 'rowWins'>,
  oddities: Oddity[],
): Promise<FoundCase> {
  const { cases, dataDir } = context.store;
  const { folder } = said;
  const noteAt = (name = ''): ReturnType<typeof noteIn> =>
    noteIn(oddities, folder.id, path.posix.join(folder.path, name));
  const indexed = cases.get(folder.id);
  const known = indexed && isFolderOf(folder, indexed.ipp) ? indexed : undefined;
  const before = known ? cases.seriesOfCase(known.id) : [];

  const caseFolder = path.join(dataDir, folder.path);
  const ctFolders = await listCtFolders(caseFolder);
  const bytes = await readReadme(caseFolder);
  const { head, lines } = bytes ? parseReadme(bytes) : { head: null, lines: [] };
  if (!bytes) noteAt()('readme', 'The case has no readme.');
  if (!isInPlace(folder)) noteAt()('wrong-parent', 'The case is in the wrong parent folder, and is used where it is.');
  for (const name of await misnamedCtFolders(caseFolder)) {
    noteAt(name)('misnamed', 'The folder is not named CT-<SCase>-<IPP>-<label>, and is not indexed.');
  }

  // The readme's order is the filing order, and a case's first CT gives its CT_date.
  const place = ({ folder }: { folder: string }): number =>
    lines.findIndex((line) => spelledOut(line.folder) === spelledOut(folder)) + 1 || 1e9;
  const series: FoundSeries[] = [];
  for (const ct of ctFolders.sort((a, b) => place(a) - place(b))) {
    const own = before.find((row) => row.folder === ct.folder && !row.adopted);
    if (own && (await isUpToDate(cases, own, path.join(caseFolder, ct.folder)))) continue;
    const note = noteAt(ct.folder);
    if (!ct.folder.startsWith(`CT-${folder.id}-${folder.ipp}`))
      note('misnamed', 'The folder is named for another case.');
    const found = await readSeries(context, folder, ct, lines[place(ct) - 1], note);
    if (found) series.push(found);
  }

  const isGone = (named: { folder: string }): boolean =>
    !ctFolders.some((ct) => spelledOut(ct.folder) === spelledOut(named.folder));
  const gone = before.filter(isGone);
  for (const name of new Set([...lines.filter(isGone), ...gone].map((named) => named.folder))) {
    noteAt(name)('missing', 'The readme or the index has this CT folder, and the tree does not.');
  }
  const handMade = series.some(({ entry }) => entry.adopted);
  const scase = identify({ ...said, head, series, known, handMade }, noteAt());
  return { scase, series, gone, displaces: indexed !== known };
}

export const isInPlace = (folder: CaseFolder): boolean =>
  path.posix.dirname(folder.path) === path.posix.dirname(casePath(folder));

/** Writes what differs to the index, and counts what is new to it. The caller holds a transaction. */
export function saveCase({ cases, audit }: Store, found: FoundCase, who: string): { cases: number; series: number } {
  const { scase, series, gone } = found;
  if (found.displaces) cases.delete(scase.id);
  const isNew = !cases.get(scase.id);
  cases.save(scase);
  const before = cases.seriesOfCase(scase.id);
  const labels: string[] = [];
  for (const { entry } of series) {
    const renamed = gone.findIndex(({ seriesUid }) => seriesUid && seriesUid === entry.seriesUid);
    const same = before.find(({ folder }) => folder === entry.folder);
    const old = same ?? (renamed < 0 ? undefined : gone.splice(renamed, 1)[0]);
    const merged = {
      ...entry,
      seriesClass: entry.seriesClass ?? same?.seriesClass ?? null,
      ...(old?.seriesUid === entry.seriesUid && { fingerprint: old.fingerprint }),
      ...(old?.seriesUid === entry.seriesUid && old.patient && { patient: old.patient }),
    };
    if (!isDeepStrictEqual(old, { ...merged, id: old?.id })) cases.saveSeries(merged, old?.id ?? null);
    if (!same) labels.push(entry.label);
  }
  if (isNew || labels.length > 0) audit.record(who, 'adopted', { case: scase.id, labels });
  return { cases: Number(isNew), series: labels.length };
}
