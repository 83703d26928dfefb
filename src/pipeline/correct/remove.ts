import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { sameIpp } from '../../scase/ipp.js';
import { unlessMissing } from '../../store/durable.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import { patientHash, studyHash } from '../../store/key.js';
import { commitChange } from '../../store/tree/journal.js';
import { createStage } from '../../store/tree/staging.js';
import type { Step } from '../../store/tree/steps.js';
import { remapUid } from '../anonymise/uids.js';
import type { Writing } from '../context.js';

/** What the node writes, by its path inside a case folder. */
const OURS = /^readme\.txt$|^CT-[^/]+\/(series\.json|dicom\/[^/]+\.dcm)$/i;

export interface Removal {
  scase: CaseRow;
  /** Null removes the whole case. */
  row: SeriesRow | null;
  /** Relative to dataDir. */
  path: string;
  /** Null where the folder has gone already. */
  files: string[] | null;
  /** People's work among the files. */
  foreign: string[];
  spooled: number[];
}

const isLastCase = ({ store }: Writing, { ipp }: CaseRow): boolean => store.cases.ofPatient(ipp).length === 1;

/** All of the patient's where no case is left; else those of the same studies, or of the same series. */
function spooledFor(context: Writing, scase: CaseRow, row: SeriesRow | null): number[] {
  const { store, tree } = context;
  const studies = store.cases.seriesOfCase(scase.id).map(({ studyUid }) => studyUid);
  return store.studies
    .ofPatient(scase.ipp)
    .filter((studyUid) => row ?? (isLastCase(context, scase) || studies.includes(remapUid(tree.key, studyUid))))
    .flatMap((studyUid) => store.instances.ofStudy(studyUid))
    .filter(
      ({ ipp, seriesUid }) => sameIpp(ipp, scase.ipp) && (!row || remapUid(tree.key, seriesUid) === row.seriesUid),
    )
    .map(({ id }) => id);
}

export async function planRemoval(context: Writing, scase: CaseRow, row: SeriesRow | null): Promise<Removal> {
  const caseFolder = path.join(context.store.dataDir, scase.path);
  const entries = await unlessMissing(
    readdir(path.join(caseFolder, row?.folder ?? ''), { recursive: true, withFileTypes: true }),
  );
  const files =
    entries
      ?.filter((entry) => !entry.isDirectory())
      .map((entry) => path.relative(caseFolder, path.join(entry.parentPath, entry.name)))
      .sort() ?? null;
  return {
    ...{ scase, row, files, path: row ? `${scase.path}/${row.folder}` : scase.path },
    foreign: (files ?? []).filter((file) => !OURS.test(file)),
    spooled: spooledFor(context, scase, row),
  };
}

/** The folder goes into the staging area in one rename, and is deleted with it. */
export async function carryOut(
  context: Writing,
  { scase, row, path: from, files, spooled }: Removal,
  who: string,
): Promise<void> {
  const { store, tree, log } = context;
  const stage = await createStage(store.dataDir);
  const steps: Step[] = [
    { kind: 'use-number', group: scase.group, number: scase.number },
    { kind: 'note-removal', hashes: [row ? studyHash(tree.key, row.studyUid) : patientHash(tree.key, scase.ipp)] },
  ];
  if (files) steps.push({ kind: 'move', from, to: `${stage}/removed` });
  if (row) steps.push({ kind: 'readme-drop', scase, folder: row.folder });
  await commitChange(store, {
    ...{ who, steps, filings: [], spends: spooled },
    drops: row ? { series: row.id } : { case: scase.id, ipp: isLastCase(context, scase) ? scase.ipp : undefined },
    record: {
      action: 'removed',
      what: { case: scase.id, label: row?.label ?? null, files: files?.length ?? 0, spooled: spooled.length },
    },
  });
  await store.previews.sweep();
  log.info(`Removed ${scase.id}${row ? ` label ${row.label}` : ''}.`);
}
