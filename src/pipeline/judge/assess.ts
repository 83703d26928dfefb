import { groupBy } from '../../common/lists.js';
import { causeIf, distinctCauses, hasCause, textOf, UNTIL_DECIDED, type Cause } from '../../scase/causes.js';
import { initialsOf } from '../../scase/initials.js';
import { ippKey } from '../../scase/ipp.js';
import { causesInPixels } from '../../scase/matching/decide.js';
import type { Findings, Proposal } from '../../scase/types.js';
import { BlockedError, CaseTrouble, causeOf } from '../../store/errors.js';
import type { Instance } from '../../store/index/instances.js';
import type { StackEntry } from '../../store/index/stacks.js';
import type { SeriesKey } from '../../store/index/transfers.js';
import { transferOf } from '../../store/spool/entry.js';
import type { Store } from '../../store/store.js';
import { classifyStack } from '../classify/classify-stack.js';
import type { Writing } from '../context.js';
import { filedCopiesOf, filedStacksOf, type FiledCopy } from '../filing/filed-copies.js';
import type { SpooledSource } from '../survey/sources.js';
import type { SurveyedStack } from '../survey/surveyed-stack.js';
import { compareWithAdopted } from './adopted.js';
import { hadRemoval } from './facts.js';
import { formerWholeness, historyOf, shortfallOf, wholenessOf, withHistory, type Wholeness } from './wholeness.js';

/** A stack on its way to being filed, held or set aside. */
export interface Assessment extends SeriesKey, Wholeness {
  ipp: string;
  /** Its own instances. */
  spooled: SpooledSource[];
  /** Null where the series could not be read. */
  stack: SurveyedStack | null;
  findings: Findings | null;
  fingerprint: string;
  copies: FiledCopy[];
  /** As in Candidate. */
  filedIn?: string;
  causes: Cause[];
  state: 'held' | 'set-aside' | 'filed';
  reason: string;
  proposal: Proposal | null;
}

export function sourcesOf({ spool }: Store, instances: Instance[]): SpooledSource[] {
  return instances.map(({ id, file, stackId }) => ({
    path: spool.pathOf(file),
    instanceId: id,
    stackId,
    transferId: stackId === null ? transferOf(file) : undefined,
  }));
}

const TRIED_AGAIN = 'Then `serve` files its series, or you can accept them.';

/** What goes wrong with one series holds that series. What blocks the tree is no fault of the series, and is thrown. */
export function reasonFor(error: unknown, doing: string): string {
  if (error instanceof BlockedError) throw error;
  return `The series could not be ${doing}: ${causeOf(error).replace(/\.$/, '')}.`;
}

/** A hold for the trouble of a case ends by itself, since `serve` keeps trying. */
export function causeFor(error: unknown, doing: string): Cause {
  if (error instanceof CaseTrouble) return { kind: 'case-folder', text: `${error.message} ${TRIED_AGAIN}` };
  return { kind: 'failed', text: reasonFor(error, doing) };
}

async function addFindings(context: Writing, assessment: Assessment, stack: SurveyedStack): Promise<void> {
  try {
    const judgement = await classifyStack(context, assessment.studyUid, stack.sources);
    const causes = distinctCauses([...assessment.causes, ...causesInPixels(judgement.findings)]);
    Object.assign(assessment, judgement, { causes });
  } catch (error) {
    assessment.causes.push(causeFor(error, 'classified'));
  }
}

/** The unreadable instances of which no sound copy has come. The others are dropped. */
function unhealed({ instances: table }: Store, instances: Instance[], unreadable: number[]): Instance[] {
  const sound = new Set(instances.filter(({ id }) => !unreadable.includes(id)).map(({ sopUid }) => sopUid));
  const lost = instances.filter(({ id }) => unreadable.includes(id));
  const healed = lost.filter(({ sopUid }) => sound.has(sopUid));
  if (healed.length > 0) table.markForDeletion(healed.map(({ id }) => id));
  return lost.filter((instance) => !healed.includes(instance));
}

async function hasDiscardedVersion({ originals }: Store, seriesUid: string): Promise<boolean> {
  return (await originals.described()).some(
    ({ filedStack, entry }) =>
      filedStack === null && entry.seriesUid === seriesUid && hasCause(entry.causes ?? [], 'version'),
  );
}

/** The reasons to distrust all of a series. */
export interface Doubts {
  causes: Cause[];
  /** How many slices it has under another patient. */
  slicesElsewhere: number;
}

/**
 * Splits one patient's series into stacks, drops its duplicates and classifies what may be filed.
 * The stack `wanted` is classified even if it is set aside.
 */
export async function assessSeries(
  context: Writing,
  instances: [Instance, ...Instance[]],
  { causes: doubts, slicesElsewhere }: Doubts,
  wanted?: number,
): Promise<Assessment[]> {
  const { store, tree, worker, intake, log } = context;
  const { studyUid, seriesUid, ipp } = instances[0];
  const history = historyOf(store, instances[0], slicesElsewhere);
  const spooled = withHistory(sourcesOf(store, instances), history);
  const blank = { studyUid, seriesUid, ipp, findings: null, fingerprint: '', proposal: null, reason: '' };
  const unread = (own: SpooledSource[], causes: Cause[]): Assessment => ({
    ...blank,
    ...formerWholeness(own, history),
    spooled: own,
    stack: null,
    copies: [],
    state: 'held',
    causes,
  });

  let copies, survey, adopted;
  try {
    copies = await filedCopiesOf(context, seriesUid, ipp);
    survey = await worker.run('survey', {
      key: tree.key,
      keepWords: context.keepWords,
      spooled,
      filed: filedStacksOf(store, copies),
      minSlices: intake.minSlices,
      deliveries: history.deliveries,
      isOwedImages: history.owed > 0,
      hadOtherVersion:
        (copies.length > 0 && hadRemoval(tree, studyUid)) ||
        ((copies.length > 0 || instances.some(({ stackId }) => stackId !== null)) &&
          (await hasDiscardedVersion(store, seriesUid))),
    });
    adopted = await compareWithAdopted(context, instances, survey.stacks);
  } catch (error) {
    // Its stacks stay apart, since they may be different versions.
    const causes = distinctCauses([...doubts, causeFor(error, 'read')]);
    return [...groupBy(spooled, ({ stackId }) => stackId).values()].map((own) => unread(own, causes));
  }
  if (survey.duplicates.length > 0) {
    store.instances.markForDeletion(survey.duplicates);
    log.info(`Recognised ${survey.duplicates.length} image(s) that had come before.`);
  }
  const lost = sourcesOf(store, unhealed(store, instances, survey.unreadable));
  const damage = causeIf(
    'damaged',
    lost.length > 0 &&
      `${lost.length} of its images in the spool are gone or damaged. Send the series again, or accept it without them.`,
  );

  const assessments: Assessment[] = [];
  for (const stack of survey.stacks) {
    const wholeness = wholenessOf(stack, history);
    // Late slices and repairs of a filed stack are no part of a decision that is due on another version.
    const isApart =
      stack.extendsSeries.length > 0 &&
      !stack.rival &&
      !stack.own.some(({ stackId }) => hasCause(history.rows.get(stackId)?.causes ?? [], ...UNTIL_DECIDED));
    const ofSeries = [
      ...doubts.filter(({ kind }) => !(isApart && UNTIL_DECIDED.includes(kind))),
      ...damage,
      ...causeIf('incomplete', shortfallOf(stack, wholeness, survey.stacks, history)),
    ];
    // What is in doubt stays, since the rest of it may yet show that it has more than the adopted series.
    if (adopted.filed.has(stack) && ofSeries.length === 0 && !stack.rival) {
      store.instances.markForDeletion(stack.own.map(({ instanceId }) => instanceId));
      log.info(`Recognised ${stack.own.length} image(s) of an adopted series.`);
      continue;
    }
    const inDoubt = [...ofSeries, ...causeIf('adopted', adopted.holds.get(stack))];
    // A stack that is short because of a doubt must not slip away among the scouts.
    const setAside = stack.merelyShort && (inDoubt.length > 0 || stack.rival) ? null : stack.setAside;
    const boundTo = stack.rival?.inHeaderOnly ? stack.rival.series : stack.extendsSeries;
    const assessment: Assessment = {
      ...blank,
      stack,
      ...wholeness,
      spooled: [...stack.own, ...(setAside ? [] : lost.splice(0))],
      copies: copies.filter(({ row }) => stack.extendsSeries.includes(row.id)),
      filedIn: copies.find(({ row }) => boundTo.includes(row.id))?.scase.id,
      causes: distinctCauses([...inDoubt, ...stack.causes]),
      state: setAside ? 'set-aside' : 'held',
      reason: setAside ?? '',
    };
    if (stack.fileable && (!setAside || stack.own.some(({ stackId }) => stackId === wanted)))
      await addFindings(context, assessment, stack);
    assessments.push(assessment);
  }
  return lost.length > 0 ? [...assessments, unread(lost, damage)] : assessments;
}

export function entryOf(assessment: Assessment): StackEntry {
  const { studyUid, seriesUid, ipp, stack, causes, findings, fingerprint, proposal } = assessment;
  const { wholeSlices, knownSlices, breaks, guessed, lackedByOther, borrowedMarks } = assessment;
  return {
    ...{ studyUid, seriesUid, ipp, causes, findings, fingerprint, proposal },
    state: assessment.state === 'set-aside' ? 'set-aside' : 'held',
    reason: assessment.reason || textOf(causes),
    description: stack?.description ?? '',
    modality: stack?.header.modality ?? '',
    date: stack?.header.studyDate ?? '',
    initials: stack ? initialsOf(stack.header.patient.name) : undefined,
    fileable: stack?.fileable ?? true,
    extendsSeries: assessment.copies.map(({ row }) => row.id),
    borrowed: stack?.borrowed ?? [],
    versionOf: stack?.rival?.series ?? [],
    ...{ wholeSlices, knownSlices, breaks, guessed, lackedByOther, borrowedMarks },
  };
}

/** What an undo of its filing would bring back. */
export const waitingOf = (assessment: Assessment): { stackId: number | null; entry: StackEntry } => ({
  stackId: assessment.spooled.find(({ stackId }) => stackId !== null)?.stackId ?? null,
  entry: entryOf(assessment),
});

export const seriesOfPatient = ({ seriesUid, ipp }: Instance): string => JSON.stringify([seriesUid, ippKey(ipp)]);
