import { existsSync } from 'node:fs';
import type { FileNote, FoundSeries } from '../../import/account.js';
import { INTERRUPTED, PathsImport, wishOfStudy, type ImportRequest } from '../../import/paths-import.js';
import type { Watch } from '../../import/sources.js';
import { writing, type Pipeline } from '../../pipeline/context.js';
import { judgeStudy } from '../../pipeline/judge/study.js';
import { sameIpp } from '../../scase/ipp.js';
import type { Wish } from '../../scase/types.js';
import { causeOf } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import { recoverSpool } from '../../store/spool/recover.js';
import type { Store } from '../../store/store.js';
import { UsageError } from '../errors.js';
import { holdingsOf } from '../pull/find.js';

export interface ImportedSeries extends Omit<FoundSeries, 'wishes'>, Pick<Wish, 'group' | 'side'> {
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

async function foldersOf(store: Store, { studyUid, seriesUid, ipp }: FoundSeries): Promise<string[]> {
  return (await holdingsOf(store, { uid: studyUid, ipp }, seriesUid)).filedAs;
}

function waitingOf(store: Store, { studyUid, seriesUid, ipp }: FoundSeries): ImportedSeries['waiting'] {
  return store.stacks
    .ofStudy(studyUid)
    .filter((stack) => stack.seriesUid === seriesUid && sameIpp(stack.ipp, ipp))
    .map(({ id, state, slices, reason }) => ({ id, state, slices, reason }));
}

/** Takes folders, CDs and zips through the spool, and returns when all is filed, held or set aside. */
export async function importPaths(node: Pipeline, request: ImportRequest, watch: Watch): Promise<ImportResult> {
  const { store, log } = node;
  const { paths, dryRun = false } = request;
  const missing = paths.find((root) => !existsSync(root));
  if (missing !== undefined) throw new UsageError(`${missing} does not exist. Give a folder, a zip or a DICOM file.`);
  if (!dryRun) await store.asWriter(() => recoverSpool(store, log));

  const source = new PathsImport(store, request);
  await source.read(watch);
  const { account, studies, failure } = source;
  const isWhole = failure === null;
  const problems = new Set(isWhole ? [] : [failure]);
  const before = new Map<FoundSeries, string[]>();
  for (const series of account.series.values()) before.set(series, await foldersOf(store, series));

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
  for (const own of studies.values()) {
    const { group, side } = wishOfStudy(own).wish;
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
  if (dicom === 0 && isWhole) problems.add('No DICOM was found. Check the path.');
  const files = dicom + ignored.length + refused.length;
  return { dryRun, files, dicom, ignored, refused, series, problems: [...problems] };
}
