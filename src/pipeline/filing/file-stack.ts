import path from 'node:path';
import { remapUid } from '../../dicom/remap-uid.js';
import { initialsOf } from '../../scase/initials.js';
import { ctFolderName } from '../../scase/names.js';
import { remarksOn } from '../../scase/remarks.js';
import { randomName } from '../../store/durable.js';
import { onCase } from '../../store/errors.js';
import { scanFactsOf } from '../../store/index/scan-facts.js';
import type { StackEntry } from '../../store/index/stacks.js';
import type { SeriesKey } from '../../store/index/transfers.js';
import { type Change, clearStages, commitChange, NotTakenBack } from '../../store/tree/journal.js';
import { decisionIn, SERIES_VERSION, type SeriesFile } from '../../store/tree/series-file.js';
import { createStage, sealStage } from '../../store/tree/staging.js';
import { requireWritable } from '../../store/tree/writable.js';
import type { Judgement } from '../classify/classify-stack.js';
import { describeDerivation, overruled, rulingOn } from '../classify/derivation.js';
import { readSide } from '../classify/header/side.js';
import { AUTOMATIC, type Writing } from '../context.js';
import { hashedNameOf } from '../judge/other-name.js';
import { hashedKernelOf } from '../survey/kernels.js';
import { addsToFiled, type SurveyedStack } from '../survey/surveyed-stack.js';
import { keepOriginals } from './keep-originals.js';
import { stepsFor } from './steps.js';
import type { Target } from './targets.js';

/** A filed slice's header, with the rest of its last block. */
const HEADER_BYTES = 8192;

export interface Filing extends SeriesKey, Judgement {
  stack: SurveyedStack;
  targets: Target[];
  who: string;
  /** What an operator overruled. */
  despite: string | null;
  note: string;
  /** An operator has said that it is no map. */
  hounsfield?: boolean;
  /** What an undo would bring back. */
  waiting: { stackId: number | null; entry: StackEntry };
  /** Instances that go with it, though they are not filed: those that cannot be read. */
  alsoSpends?: number[];
}

async function prepare(context: Writing, filing: Filing): Promise<Change> {
  const { store, tree, worker } = context;
  const { stack, who, findings } = filing;
  const { sources, geometry } = stack;
  const ruling = rulingOn(findings, filing.hounsfield);
  const derivation = describeDerivation(overruled(stack.derivation, ruling));
  if (!geometry) throw new Error('its images have no position in space');
  for (const { scase } of filing.targets) await requireWritable(store.dataDir, scase);
  const sliceBytes = stack.header.rows * stack.header.columns * 2 + HEADER_BYTES;
  await store.space.requireInTree(sliceBytes * sources.length * filing.targets.length);
  const originals = stack.own.map(({ instanceId }) => instanceId);
  const change: Change = { who, steps: [], filings: [], spends: [...originals, ...(filing.alsoSpends ?? [])] };
  // Late slices keep the name, under which the originals of the earlier ones are kept.
  const stackName = (addsToFiled(stack) && filing.targets[0]?.copy?.file?.stack) || randomName();
  const { issuer, birthDate, sex, name } = stack.header.patient;
  const [studyUid, seriesUid] = [remapUid(tree.key, filing.studyUid), remapUid(tree.key, filing.seriesUid)];

  for (const target of filing.targets) {
    const { scase, label, seriesClass, copy } = target;
    const stage = await createStage(store.dataDir);
    const stageFolder = path.join(store.dataDir, stage);
    const { files, marks, note, header } = await worker.run('stage', {
      ...{ key: tree.key, keepWords: context.keepWords, sources, scase, stageFolder },
      ...{ kernel: seriesClass.kernel, note: filing.note, seriesUid, ruling },
    });
    if (note !== filing.note)
      context.log.warn(`What identifies a person was cut from the note on ${scase.id} label ${label}.`);
    const date = header.acquisitionDate || header.studyDate;
    const file: SeriesFile = {
      version: SERIES_VERSION,
      case: scase.id,
      label,
      class: seriesClass,
      findings,
      decidedBy: copy?.file && who === AUTOMATIC ? copy.file.decidedBy : who,
      filedAt: new Date().toISOString(),
      // Other slices are to be checked anew, but a correction goes on counting against the node.
      ...(copy?.file?.verdict === 'corrected' && { checkedBy: copy.file.checkedBy, verdict: 'corrected' }),
      acceptedDespite: filing.despite ?? copy?.file?.acceptedDespite ?? null,
      derivation,
      remarks: remarksOn({ derivation, findings, side: scase.side, seriesClass }),
      note: note || (copy?.file?.note ?? ''),
      studyInstanceUid: studyUid,
      seriesInstanceUid: seriesUid,
      stack: stackName,
      date,
      lossy: stack.lossy,
      geometry: { slices: files.length, ...geometry },
      files,
      marks,
    };
    await sealStage(stageFolder, file);
    change.steps.push(...(await onCase([scase.id], () => stepsFor(target, stage, file, geometry.pixelSpacing[0]))));
    const folder = ctFolderName(scase, label);
    const series = {
      caseId: scase.id,
      folder,
      label,
      studyUid,
      seriesUid,
      slices: files.length,
      date,
      seriesClass,
      adopted: false,
      scan: scanFactsOf(header, geometry.stepMm),
      fingerprint: filing.fingerprint,
      marks,
      decision: decisionIn(file),
      patient: {
        issuer,
        birthDate,
        sex,
        initials: initialsOf(name),
        hashedName: hashedNameOf(tree.key, scase.ipp, name),
        namedSide: readSide(stack.header).value,
        hashedKernel: hashedKernelOf(tree.key, stack.header.kernel),
      },
    };
    change.filings.push({ scase, series, replaces: copy?.row.id ?? null });
  }
  return { ...change, keptIn: await keepOriginals(context, { ...filing.waiting, filedStack: stackName }, originals) };
}

/** Files a stack in all its targets or in none, and marks its originals for deletion. */
export async function fileStack(context: Writing, filing: Filing): Promise<void> {
  const { store, log } = context;
  const change = await prepare(context, filing).catch(async (error: unknown) => {
    await clearStages(store);
    throw error;
  });
  await commitChange(store, change).catch((error: unknown) => {
    if (change.keptIn && !(error instanceof NotTakenBack)) store.originals.drop(change.keptIn);
    throw error;
  });
  for (const { series, replaces } of change.filings) {
    const verb =
      replaces === null
        ? 'Filed'
        : filing.stack.rival && !addsToFiled(filing.stack)
          ? 'Replaced the images of'
          : 'Merged late slices into';
    log.info(`${verb} ${series.caseId} label ${series.label}: ${series.slices} slices.`);
  }
}
