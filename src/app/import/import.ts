import { groupBy, groupsAlike } from '../../common/lists.js';
import type { FileNote, FoundSeries } from '../../import/account.js';
import { INTERRUPTED, PathsImport, wishOfStudy, type ImportRequest } from '../../import/paths-import.js';
import type { Watch } from '../../import/sources.js';
import { writing, type Pipeline } from '../../pipeline/context.js';
import { judgeStudy } from '../../pipeline/judge/study.js';
import { sameIpp } from '../../scase/ipp.js';
import type { Wish } from '../../scase/types.js';
import { causeOf } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import { MAX_LONE_SLICES } from '../../store/spool/entry.js';
import { recoverSpool } from '../../store/spool/recover.js';
import type { Store } from '../../store/store.js';
import { requireSources } from '../given-paths.js';
import { holdingsOf, type Holdings } from '../pull/holdings.js';

export interface ImportedSeries extends Omit<FoundSeries, 'wishes' | 'sharedUid'>, Pick<Wish, 'group' | 'side'> {
  /** The CT folders that hold it, and those of them that did before. */
  filedAs: string[];
  filedBefore: string[];
  waiting: Pick<StackRow, 'id' | 'state' | 'slices' | 'reason'>[];
}

export interface ImportResult {
  dryRun: boolean;
  /** Every file is a DICOM object, or ignored, or refused. A zip that was read to its end counts as its files. */
  files: number;
  dicom: number;
  ignored: FileNote[];
  refused: FileNote[];
  series: ImportedSeries[];
  problems: string[];
}

const TWO_GROUPS = 'A study lies in folders of both groups, so it is held. Accept it with --group.';

const holdingsOfSeries = (store: Store, { studyUid, seriesUid, ipp }: FoundSeries): Promise<Holdings> =>
  holdingsOf(store, { uid: studyUid, ipp }, seriesUid);

const foldersOf = async (store: Store, series: FoundSeries): Promise<string[]> =>
  (await holdingsOfSeries(store, series)).filedAs;

function waitingOf(store: Store, { studyUid, seriesUid, ipp }: FoundSeries): ImportedSeries['waiting'] {
  return store.stacks
    .ofStudy(studyUid)
    .filter((stack) => stack.seriesUid === seriesUid && sameIpp(stack.ipp, ipp))
    .map(({ id, state, slices, reason }) => ({ id, state, slices, reason }));
}

/** One row for the slices that came with a series UID each, as the pipeline joins them. */
async function rowsOf(store: Store, found: FoundSeries[]): Promise<FoundSeries[]> {
  const rows: FoundSeries[] = [];
  for (const alike of groupsAlike(found, (one) => [one.ipp, (one.files === 1 && one.sharedUid) || one.seriesUid])) {
    const [first] = alike as [FoundSeries];
    const joined = { ...first, seriesUid: first.sharedUid ?? '', files: alike.length };
    const isJoined =
      first.files === 1 &&
      first.sharedUid !== null &&
      (alike.length > MAX_LONE_SLICES || (await holdingsOfSeries(store, joined)).stored > 0);
    rows.push(...(isJoined ? [joined] : alike));
  }
  return rows;
}

/** Says what the DICOMDIRs list and the node lacks, where no held series says it. */
async function unheldShortfalls(store: Store, { listed, account }: PathsImport, dryRun: boolean): Promise<string[]> {
  const found = new Map([...account.series.values()].map((one) => [one.seriesUid, one]));
  let [series, files] = [0, 0];
  for (const [uid, count] of listed) {
    const one = found.get(uid);
    if (one && (one.files >= count || waitingOf(store, one).some(({ state }) => state === 'held'))) continue;
    const stored = one ? Math.max(dryRun ? one.files : 0, (await holdingsOfSeries(store, one)).stored) : 0;
    if (stored < count) [series, files] = [series + 1, files + count - stored];
  }
  return series > 0
    ? [`DICOMDIR lists ${files} file(s) of ${series} series that are not there. Get a whole copy.`]
    : [];
}

/** Takes folders, CDs and zips through the spool, and returns when all is filed, held or set aside. */
export async function importPaths(node: Pipeline, request: ImportRequest, watch: Watch): Promise<ImportResult> {
  const { store, log } = node;
  const { paths, dryRun = false } = request;
  requireSources(paths);
  if (!dryRun) await store.asWriter(() => recoverSpool(store, log));

  const source = new PathsImport(store, request);
  await source.read(watch);
  const { account, studies, failure } = source;
  const isWhole = failure === null;
  const problems = new Set(isWhole ? [] : [failure]);
  const before = new Map<FoundSeries, string[]>();
  const rows = await rowsOf(store, [...account.series.values()]);
  for (const series of rows) before.set(series, await foldersOf(store, series));

  const arrived = dryRun ? [] : await source.claim();
  try {
    for (const [index, uid] of arrived.entries()) {
      if (watch.signal.aborted) problems.add(INTERRUPTED);
      if (watch.signal.aborted || !isWhole) break;
      watch.onProgress(index, arrived.length, 'studies judged');
      const { inTwoGroups } = wishOfStudy(studies.get(uid) ?? []);
      if (inTwoGroups) problems.add(TWO_GROUPS);
      const settings = inTwoGroups ? { ...node.intake, review: 'always' as const } : node.intake;
      await writing(node, (context) => judgeStudy({ ...context, intake: settings }, uid)).catch((error) =>
        problems.add(`Images wait in the spool for \`serve\`, or for the same import again. ${causeOf(error)}`),
      );
    }
  } finally {
    if (!dryRun) source.release();
  }

  const series: ImportedSeries[] = [];
  for (const [uid, own] of groupBy(rows, ({ studyUid }) => studyUid)) {
    const { group, side } = wishOfStudy(studies.get(uid) ?? []).wish;
    for (const one of own) {
      const { studyUid, seriesUid, ipp, description, files } = one;
      series.push({
        ...{ studyUid, seriesUid, ipp, description, files, group, side },
        ...{ filedAs: await foldersOf(store, one), filedBefore: before.get(one) ?? [], waiting: waitingOf(store, one) },
      });
    }
  }
  const { ignored, refused } = account;
  const dicom = series.reduce((sum, { files }) => sum + files, 0);
  if (isWhole) for (const problem of await unheldShortfalls(store, source, dryRun)) problems.add(problem);
  if (dicom === 0 && isWhole) problems.add('No DICOM was found. Check the path.');
  const files = dicom + ignored.length + refused.length;
  return { dryRun, files, dicom, ignored, refused, series, problems: [...problems] };
}
