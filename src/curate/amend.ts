import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { readingsOf } from '../pipeline/anonymise/dates.js';
import { NOBODY } from '../pipeline/anonymise/identifiers.js';
import { cleanNote, type CleanNote } from '../pipeline/anonymise/note.js';
import { derivationOfFiles } from '../pipeline/classify/derivation-of-files.js';
import { describeDerivation } from '../pipeline/classify/derivation.js';
import type { Writing } from '../pipeline/context.js';
import { exchangeSteps, replaceSeriesFile } from '../pipeline/filing/steps.js';
import { targetsFor, type Target } from '../pipeline/filing/targets.js';
import { baseLabel } from '../scase/labels.js';
import { resolveAmendment } from '../scase/matching/amend.js';
import { ctFolderName } from '../scase/names.js';
import { hasRemarks, noteIn, readmeLine } from '../scase/readme.js';
import { remarksOn } from '../scase/remarks.js';
import type { Choices, FilingRecord } from '../scase/types.js';
import { onCase } from '../store/errors.js';
import type { CaseRow, SeriesRow } from '../store/index/cases.js';
import { commitChange, type Change } from '../store/tree/journal.js';
import { readReadme, sliceFilesOf } from '../store/tree/listing.js';
import { DICOM_FOLDER, readSeriesFile, strangersIn, type SeriesFile } from '../store/tree/series-file.js';
import { createStage, sealStage } from '../store/tree/staging.js';
import { exists, type Step } from '../store/tree/steps.js';
import { namesIn } from '../store/tree/survey.js';
import { requireWritable } from '../store/tree/writable.js';
import { amendedDecision } from './check.js';
import { whoseIs } from './whose.js';

export type Amendment = Target & { folder: string };

const numberOf = (label: string): number => Number(label.replace(/^p/, ''));

/**
 * Where an amendment puts a series. It keeps its label, and its folder's name, while its case and class stay, unless the
 * operator names its class and an earlier label of that class is free.
 */
export async function amendedTarget(
  { store }: Pick<Writing, 'store'>,
  row: SeriesRow,
  choices: Choices,
): Promise<Amendment> {
  const former = store.cases.of(row);
  const { patient, strangers } = await whoseIs(store, row);
  const { ipp, issuer, birthDate, sex, initials } = patient;
  const placement = resolveAmendment(former, store.cases.ofPatient(former.ipp), row.seriesClass, choices, strangers);
  const [target] = (await targetsFor(
    store,
    [placement],
    { ipp, issuer, birthDate, sex },
    { patient: { name: [...initials].join('^') } },
  )) as [Target];
  const namesClass = [choices.anatomy, choices.kernel, choices.stage, choices.phantoms].some(
    (said) => said !== undefined,
  );
  const stays =
    !(namesClass && numberOf(target.label) < numberOf(row.label)) &&
    target.scase.id === former.id &&
    row.seriesClass !== null &&
    baseLabel(row.seriesClass) === baseLabel(target.seriesClass);
  const isOwnLabel = target.scase.id === former.id && row.label === baseLabel(target.seriesClass);
  return {
    ...target,
    scase: { ...target.scase, side: placement.side },
    ...(stays || isOwnLabel
      ? { label: row.label, folder: row.folder }
      : { folder: ctFolderName(target.scase, target.label) }),
  };
}

/** Null for an adopted series, which has none. */
async function seriesFileOf({ dataDir }: Writing['store'], scase: CaseRow, row: SeriesRow): Promise<SeriesFile | null> {
  return row.adopted ? null : readSeriesFile(path.join(dataDir, scase.path, row.folder));
}

/** The same, with what this release recognises in the slices and the one that filed them may not have. */
export async function seriesFileAfresh(
  store: Writing['store'],
  scase: CaseRow,
  row: SeriesRow,
): Promise<SeriesFile | null> {
  const file = await seriesFileOf(store, scase, row);
  if (!file) return null;
  const found = await derivationOfFiles(await sliceFilesOf(path.join(store.dataDir, scase.path, row.folder)));
  return { ...file, derivation: [...new Set([...(file.derivation ?? []), ...describeDerivation(found)])] };
}

/** What the node says of a filed series in another case or class. It says nothing of an adopted one. */
export function remarksAt({ scase, seriesClass }: Target, file: SeriesFile | null): string[] {
  if (!file) return [];
  return remarksOn({ derivation: file.derivation ?? [], findings: file.findings, side: scase.side, seriesClass });
}

/** As the readme has it, where people may have edited it, and without the node's remarks. */
export async function noteOf(store: Writing['store'], scase: CaseRow, row: SeriesRow): Promise<string> {
  const readme = await readReadme(path.join(store.dataDir, scase.path));
  return readme ? noteIn(readme, row.folder, (await seriesFileOf(store, scase, row))?.remarks) : '';
}

/** The patient's name is no longer known, but the birth date is. */
export const cleanedNote = (note: string, { birthDate }: CaseRow): CleanNote =>
  cleanNote(note, { ...NOBODY, birthDates: readingsOf(birthDate) });

/** Rewrites the files only where their names and PatientName change. Gives the steps, and the end of the readme line. */
async function restage(
  context: Writing,
  row: SeriesRow,
  target: Amendment,
  choices: Choices,
  who: string,
): Promise<{ stage: string; steps: Step[]; remarks: string[]; note: string; decision?: FilingRecord }> {
  const { store, tree, worker } = context;
  const { scase, label, seriesClass } = target;
  const former = store.cases.of(row);
  const [folder, place] = [path.join(store.dataDir, former.path, row.folder), `${scase.path}/${target.folder}`];
  const file = await seriesFileAfresh(store, former, row);
  const remarks = remarksAt(target, file);
  const sources =
    file?.files.map(({ name, sha256 }) => ({ path: path.join(folder, DICOM_FOLDER, name), sha256 })) ??
    (await sliceFilesOf(folder)).map((slice) => ({ path: slice, sha256: '' }));
  const note = choices.note === undefined ? await noteOf(store, former, row) : cleanedNote(choices.note, former).note;

  const stage = await createStage(store.dataDir);
  const stageFolder = path.join(store.dataDir, stage);
  const steps: Step[] = [];
  let files = file?.files ?? [];
  if (sources.length > 0 && (scase.id !== former.id || seriesClass.kernel !== row.seriesClass?.kernel)) {
    if (sources.some((source) => path.dirname(source.path) !== path.join(folder, DICOM_FOLDER))) {
      throw new Error(`its images are not in a folder named ${DICOM_FOLDER}. Move them into one first`);
    }
    ({ files } = await worker.run('stage', {
      key: tree.key,
      sources,
      scase,
      stageFolder,
      kernel: seriesClass.kernel,
      note: '',
    }));
    steps.push(
      ...exchangeSteps(
        place,
        stage,
        await strangersIn(
          folder,
          sources.map((source) => ({ name: path.basename(source.path) })),
        ),
        files,
      ),
    );
  }
  const isChanged =
    scase.id !== former.id || scase.side !== former.side || !isDeepStrictEqual(seriesClass, row.seriesClass);
  const decision = file ? amendedDecision(file, who, isChanged) : undefined;
  await sealStage(
    stageFolder,
    file && { ...file, ...decision, case: scase.id, label, class: seriesClass, remarks, note, files },
  );
  return { stage, remarks, note, decision, steps: file ? [...steps, ...replaceSeriesFile(place, stage)] : steps };
}

/** A case that is left with nothing that people wrote goes, and its number stays used. */
export async function isLeftEmpty({ store }: Writing, scase: CaseRow, row: SeriesRow): Promise<boolean> {
  const names = await onCase([scase.id], () => namesIn(path.join(store.dataDir, scase.path)));
  const readme = await readReadme(path.join(store.dataDir, scase.path));
  return (
    !(readme && hasRemarks(readme, row.folder)) &&
    store.cases.seriesOfCase(scase.id).length === 1 &&
    names.every((name) => name === row.folder || /^readme\.txt$/i.test(name))
  );
}

/** Changes a filed series' label, side or case, in one journalled change. */
export async function amendSeries(context: Writing, row: SeriesRow, choices: Choices, who: string): Promise<Amendment> {
  const { store, log } = context;
  const former = store.cases.of(row);
  const target = await amendedTarget(context, row, choices);
  const { scase, label, folder, seriesClass } = target;
  for (const each of [former, scase]) {
    await requireWritable(store.dataDir, each);
    if (store.cases.get(each.id) && !(await exists(path.join(store.dataDir, each.path)))) {
      throw new Error(`the folder of ${each.id} is not in its place. Put it back first`);
    }
  }
  const { stage, steps, remarks, note, decision } = await restage(context, row, target, choices, who);
  const line = readmeLine({
    folder,
    seriesClass,
    pixelSpacing: row.scan.pixelSpacing ?? 0,
    slices: row.slices,
    remarks,
    note,
  });
  const [from, to] = [`${former.path}/${row.folder}`, `${scase.path}/${folder}`];
  const moves = scase.id !== former.id;

  const change: Change = {
    who,
    steps: [
      { kind: 'use-number', group: scase.group, number: scase.number },
      ...(from === to ? [] : [{ kind: 'move', from, to } as const]),
      ...steps,
      { kind: 'readme-line', scase, folder, line, formerFolder: moves ? undefined : row.folder },
    ],
    filings: [{ scase, series: { ...row, caseId: scase.id, folder, label, seriesClass, decision }, replaces: row.id }],
    spends: [],
    record: {
      action: 'amended',
      what: {
        from: { case: former.id, label: row.label, side: former.side },
        to: { case: scase.id, label, side: scase.side },
      },
    },
  };
  if (!moves && scase.side !== former.side) {
    change.steps.push({ kind: 'readme-side', scase });
    change.newSide = scase.id;
  }
  if (moves && (await isLeftEmpty(context, former, row))) {
    change.steps.push(
      { kind: 'use-number', group: former.group, number: former.number },
      { kind: 'move', from: former.path, to: `${stage}/emptied`, ifThere: true },
    );
    change.drops = { case: former.id };
  } else if (moves) change.steps.push({ kind: 'readme-drop', scase: former, folder: row.folder });
  await commitChange(store, change);
  log.info(`Amended ${former.id} label ${row.label} to ${scase.id} label ${label}.`);
  return target;
}
