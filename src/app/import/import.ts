import { existsSync } from 'node:fs';
import { headerOf } from '../../dicom/read-header.js';
import { writing, type Pipeline } from '../../pipeline/context.js';
import { groupBy } from '../../pipeline/group-by.js';
import { judgeStudy } from '../../pipeline/judge/study.js';
import { sameIpp } from '../../scase/ipp.js';
import type { Wish } from '../../scase/types.js';
import { causeOf } from '../../store/errors.js';
import type { StackRow } from '../../store/index/stacks.js';
import { instanceOf } from '../../store/spool/entry.js';
import { recoverSpool } from '../../store/spool/recover.js';
import type { Store } from '../../store/store.js';
import { UsageError } from '../errors.js';
import { holdingsOf } from '../pull/find.js';
import { Account, type FileNote, type FoundSeries } from '../../import/account.js';
import { Intake } from '../../import/intake.js';
import { Sources, type Watch } from '../../import/sources.js';

export interface ImportRequest {
  paths: string[];
  wish: Wish;
  who: string;
  dryRun?: boolean;
}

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

const INTERRUPTED = 'The import was interrupted. Run it again: nothing is filed twice.';
const TWO_GROUPS = 'A study lies in folders of both groups, so it is held. Accept it with --group.';

/** One wish for a study that may lie in several folders. */
function wishOfStudy(series: FoundSeries[]): { wish: Wish; inTwoGroups: boolean } {
  const wishes = series.flatMap(({ wishes }) => [...wishes]);
  const groups = [...new Set(wishes.flatMap(({ group }) => group ?? []))];
  const sides = [...new Set(wishes.flatMap(({ side }) => side ?? []))];
  const others = series.flatMap(({ wishes, ipp }) =>
    [...wishes].flatMap(({ folderIpp }) => (folderIpp && !sameIpp(folderIpp, ipp) ? folderIpp : [])),
  );
  // An empty folderIpp takes back that of an earlier import, once the folder's name has been put right.
  const wish = { group: groups[0], side: sides.length > 1 ? 'both' : sides[0], folderIpp: others[0] ?? '' } as const;
  return { wish, inTwoGroups: groups.length > 1 };
}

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
  const { paths, who, dryRun = false } = request;
  const missing = paths.find((root) => !existsSync(root));
  if (missing !== undefined) throw new UsageError(`${missing} does not exist. Give a folder, a zip or a DICOM file.`);
  if (!dryRun) await store.asWriter(() => recoverSpool(store, log));

  const account = new Account();
  const intake = new Intake(store, who);
  const problems = new Set<string>();
  const sources = new Sources(store, account, watch, async (dicom, name, asked) => {
    const [header, wish] = [headerOf(dicom), { ...asked, ...request.wish }];
    const { studyUid, seriesUid, ipp } = instanceOf(dicom);
    if (!dryRun) await intake.add(dicom, header, wish);
    account.take(name, { studyUid, seriesUid, ipp, description: header.seriesDescription }, wish);
  });
  await sources.read(paths).catch((error) => problems.add(watch.signal.aborted ? INTERRUPTED : causeOf(error)));
  const isWhole = problems.size === 0;
  const losses = account.close();

  const found = [...account.series.values()];
  const studies = groupBy(found, ({ studyUid }) => studyUid);
  const before = new Map<FoundSeries, string[]>();
  for (const series of found) before.set(series, await foldersOf(store, series));

  const owner = store.processes.ownId;
  // As the writer, so that `serve` judges nothing between the end of a transfer and the claim.
  const arrived = await (dryRun
    ? []
    : store.asWriter(() => {
        const uids = intake.end(isWhole ? 'released' : 'broken', losses);
        for (const [uid, series] of studies) store.studies.claim(uid, owner, series[0].ipp, wishOfStudy(series).wish);
        return Promise.resolve(uids);
      }));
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
    if (!dryRun) for (const uid of studies.keys()) store.studies.release(uid, owner);
  }
  if (!dryRun) store.studies.forgetFinished();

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
