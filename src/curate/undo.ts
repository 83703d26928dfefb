import path from 'node:path';
import { readDicom } from '../dicom/read.js';
import type { Writing } from '../pipeline/context.js';
import { filedCopyOf, type FiledCopy } from '../pipeline/filing/filed-copies.js';
import { judgeAgain } from '../pipeline/judge/study.js';
import { bringBack } from '../pipeline/review/restore.js';
import { copiesChangedBy } from '../pipeline/review/targets.js';
import { hasCause } from '../scase/causes.js';
import type { SeriesRow } from '../store/index/cases.js';
import type { StackRow } from '../store/index/stacks.js';
import type { Kept } from '../store/originals.js';
import type { Drop } from '../store/tree/change.js';
import { commitChange, NotTakenBack } from '../store/tree/journal.js';
import { peoplesWorkIn } from '../store/tree/series-file.js';
import { createStage } from '../store/tree/staging.js';
import type { Step } from '../store/tree/steps.js';
import { isLeftEmpty } from './amend.js';

export interface Undone {
  /** The held stack. */
  id: number;
  /** The CT folders that went: two for a stack that was filed in a case for each side. */
  folders: string[];
  /** The cases that were left empty, and went too. */
  emptied: string[];
}

const INSTEAD = 'Use `amend` to correct it, or `remove` to erase it.';

/** The originals of every slice. A slice that was repaired is kept twice, and judging drops the spare. */
async function originalsOf({ store, intake }: Writing, { row, file }: FiledCopy): Promise<[Kept, ...Kept[]]> {
  const kept = (await store.originals.all()).filter(({ filedStack }) => file && filedStack === file.stack);
  const images = kept.flatMap(({ instances }) => instances.map(({ sopUid }) => sopUid));
  const count = kept.length === 1 ? images.length : new Set(images).size;
  if (!kept[0] || count < row.slices) {
    throw new Error(
      `The originals of this series are no longer all kept (intake.undoDays is ${intake.undoDays}), or were never all in this stateDir, as after a restore or where it took slices from another version. ${INSTEAD}`,
    );
  }
  for (const original of kept.flatMap(({ name, instances }) =>
    instances.map(({ file }) => store.originals.pathOf(name, file)),
  )) {
    await readDicom(original).catch((cause: unknown) => {
      throw new Error(`A kept original of this series cannot be read, so the filed copy stays. ${INSTEAD}`, { cause });
    });
  }
  return kept as [Kept, ...Kept[]];
}

async function changeFor(context: Writing, { scase, row }: FiledCopy): Promise<{ steps: Step[]; isLast: boolean }> {
  const isLast = await isLeftEmpty(context, scase, row);
  const stage = await createStage(context.store.dataDir);
  const steps: Step[] = [
    { kind: 'use-number', group: scase.group, number: scase.number },
    { kind: 'move', from: isLast ? scase.path : `${scase.path}/${row.folder}`, to: `${stage}/undone` },
    ...(isLast ? [] : [{ kind: 'readme-drop', scase, folder: row.folder } as const]),
  ];
  return { steps, isLast };
}

/** Takes the CT folders out of the tree, all or none. Gives the cases that this leaves empty. */
async function takeOut(context: Writing, copies: FiledCopy[], erases: string[], who: string): Promise<string[]> {
  const [steps, drops]: [Step[], Drop[]] = [[], []];
  for (const copy of copies) {
    const part = await changeFor(context, copy);
    steps.push(...part.steps);
    drops.push(part.isLast ? { case: copy.scase.id } : { series: copy.row.id });
  }
  const [first, ...others] = copies.map(({ scase, row }) => ({ case: scase.id, label: row.label }));
  const record = { action: 'undone', what: { ...first, ...(others.length > 0 && { others }) } } as const;
  await commitChange(context.store, { who, steps, drops, erases, record, filings: [], spends: [] });
  return drops.flatMap((drop) => drop.case ?? []);
}

/** Takes a filing back. The originals are in the spool, and held, before anything leaves the tree. */
export async function undoFiling(context: Writing, row: SeriesRow, who: string): Promise<Undone> {
  const { store, log } = context;
  const named = row.adopted ? null : await filedCopyOf(store, row);
  if (!named) throw new Error(`People filed this series, so the node has no originals of it. ${INSTEAD}`);
  if (!named.file)
    throw new Error(
      'The CT folder, or its series.json, is missing or damaged. Put it back, or have the series sent again.',
    );
  const kept = await originalsOf(context, named);
  const copies = (
    await copiesChangedBy(
      store,
      store.cases
        .seriesWithUid(row.seriesUid)
        .filter(({ adopted }) => !adopted)
        .map(({ id }) => id),
    )
  ).filter(({ file }) => file?.stack === named.file!.stack);
  for (const { folder, slices } of copies) {
    const work = await peoplesWorkIn(folder, slices);
    if (work.length > 0)
      throw new Error(
        `People have added work to ${path.basename(folder)}: ${work.join(', ')}. Move it out first, or use \`amend\`, which keeps it.`,
      );
  }

  const id = await bringBack(store, kept);
  const emptied = await takeOut(
    context,
    copies,
    kept.map(({ name }) => name),
    who,
  ).catch(async (error: unknown) => {
    // Otherwise the spool may come to hold the only whole copy.
    if (!(error instanceof NotTakenBack)) {
      store.instances.markForDeletion(store.instances.ofStack(id).map((instance) => instance.id));
      await store.spool.sweep();
    }
    throw error;
  });
  const { entry } = kept[0];
  await judgeAgain(context, entry);
  // It may have joined a copy of itself that was waiting.
  const isIt = ({ seriesUid, causes }: StackRow): boolean =>
    seriesUid === entry.seriesUid && hasCause(causes ?? [], 'taken-back');
  const heldAs = (store.stacks.get(id) ?? store.stacks.ofStudy(entry.studyUid).find(isIt))?.id ?? id;
  log.info(
    `Took back ${copies.map((copy) => `${copy.scase.id} label ${copy.row.label}`).join(' and ')}, which is held as series ${heldAs}.`,
  );
  return { id: heldAs, emptied, folders: copies.map((copy) => copy.row.folder) };
}
