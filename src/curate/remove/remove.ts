import { lstat, readdir, readlink } from 'node:fs/promises';
import path from 'node:path';
import { withSlashes } from '../../common/paths.js';
import { loggable } from '../../pipeline/anonymise/clean-text.js';
import type { Writing } from '../../pipeline/context.js';
import { relistSpool } from '../../pipeline/review/refresh.js';
import { unlessMissing } from '../../store/durable.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import { patientHash, studyHash } from '../../store/key.js';
import { commitChange } from '../../store/tree/journal.js';
import { createStage, REMOVED } from '../../store/tree/staging.js';
import { exists, type Step } from '../../store/tree/steps.js';
import { copiesOf } from './copies.js';
import { takesLastCase } from './scope.js';
import { tracesOf, type Traces } from './traces.js';

/** What the node writes, by its path inside a case folder. */
const OURS = /^readme\.txt$|^CT-[^/]+\/(series\.json|dicom\/[^/]+\.dcm)$/i;

export interface Removal extends Traces {
  scase: CaseRow;
  /** Null removes the whole case. */
  row: SeriesRow | null;
  /** Relative to dataDir. */
  path: string;
  /** Null where the folder has gone already. */
  files: string[] | null;
  /** People's work among the files. */
  foreign: string[];
}

/** A patient who still has a case has not left the database. Studies are marked too, since they may come under another IPP. */
function hashesToNote(context: Writing, removal: Removal): string[] {
  const { scase, row } = removal;
  const { store, tree } = context;
  return [
    ...(takesLastCase(context, removal) ? [patientHash(tree.key, scase.ipp)] : []),
    ...(row ? [row] : store.cases.seriesOfCase(scase.id)).map(({ studyUid }) => studyHash(tree.key, studyUid)),
  ];
}

export async function planRemoval(
  context: Writing,
  scase: CaseRow,
  row: SeriesRow | null,
  confirmed: boolean,
): Promise<Removal> {
  await relistSpool(context);
  const caseFolder = path.join(context.store.dataDir, scase.path);
  const entries = await unlessMissing(
    readdir(path.join(caseFolder, row?.folder ?? ''), { recursive: true, withFileTypes: true }),
  );
  const files =
    entries
      ?.filter((entry) => !entry.isDirectory())
      .map((entry) => withSlashes(path.relative(caseFolder, path.join(entry.parentPath, entry.name))))
      .sort() ?? null;
  const place = row ? `${scase.path}/${row.folder}` : scase.path;
  const top = path.join(context.store.dataDir, place);
  const links = (await unlessMissing(lstat(top)))?.isSymbolicLink()
    ? [top]
    : (entries ?? []).filter((entry) => entry.isSymbolicLink()).map((link) => path.join(link.parentPath, link.name));
  const traces = await tracesOf(context, scase, row, confirmed);
  const left = await copiesOf(context.store, scase, row);
  if (!files)
    left.push(`${place} is not in the tree. If it was renamed or moved, its images stay there: erase them by hand.`);
  for (const link of links) left.push(`${link} is a link to ${await readlink(link)}, which stays. Erase that by hand.`);
  return {
    ...{ ...traces, scase, row, files, path: place },
    left: [...left, ...traces.left],
    foreign: (files ?? []).filter((file) => !OURS.test(file)),
  };
}

/** The folder goes into the staging area in one rename, and is deleted with it. */
export async function carryOut(context: Writing, removal: Removal, who: string): Promise<void> {
  const { store, log } = context;
  const { scase, row, path: from, files, spooled, kept: erases, forgets } = removal;
  // First, so that no crash leaves the patient gone from the tree and their UIDs in the log.
  await store.audit.keyOldEntries(loggable);
  const stage = await createStage(store.dataDir);
  const steps: Step[] = [
    { kind: 'use-number', group: scase.group, number: scase.number },
    { kind: 'note-removal', hashes: hashesToNote(context, removal) },
  ];
  if (files) steps.push({ kind: 'move', from, to: `${stage}/${REMOVED}` });
  if (row) steps.push({ kind: 'readme-drop', scase, folder: row.folder });
  await commitChange(store, {
    ...{ who, steps, filings: [], spends: spooled, erases, forgets },
    drops: row ? { series: row.id } : { case: scase.id, ipp: takesLastCase(context, removal) ? scase.ipp : undefined },
    record: {
      action: 'removed',
      what: { case: scase.id, label: row?.label ?? null, files: files?.length ?? 0, spooled: spooled.length },
    },
  });

  await store.previews.sweep();
  log.info(`Removed ${scase.id}${row ? ` label ${row.label}` : ''}.`);
  if (await exists(path.join(store.dataDir, stage, REMOVED))) {
    throw new Error(
      `It has left the database, but some of its files could not be erased, as when another user owns them. Erase ${stage} in dataDir by hand.`,
    );
  }
}
