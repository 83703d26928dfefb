// Accepting is the automatic path with a person's answers: the series is judged afresh, and the answers end its hold.
import { causeIf, distinctCauses, hasCause, textOf, type Cause, type CauseKind } from '../../scase/causes.js';
import { sameIpp } from '../../scase/ipp.js';
import { decideStudy } from '../../scase/matching/decide.js';
import { patientObstacles } from '../../scase/matching/identity.js';
import type { Choices } from '../../scase/types.js';
import { entryIn, type StackRow } from '../../store/index/stacks.js';
import { recoverSpool } from '../../store/spool/recover.js';
import type { Store } from '../../store/store.js';
import { requireNotRenamed } from '../adopt/moved.js';
import { writing, type Pipeline, type Writing } from '../context.js';
import { fileStack } from '../filing/file-stack.js';
import { filedCopiesOf, type FiledCopy } from '../filing/filed-copies.js';
import { targetsFor, type Target } from '../filing/targets.js';
import { waitingOf, type Assessment } from '../judge/assess.js';
import { factsOf } from '../judge/facts.js';
import { assessStudy, isArriving, judgeAgain, judgeStudy } from '../judge/study.js';
import { addsToFiled, type SurveyedStack } from '../survey/surveyed-stack.js';
import { discardRow } from './discard.js';
import { copiesChangedBy, mergeTargets, placementsOf } from './targets.js';
import { GoneError, makeWhole, siblingsOf, stackRow, versionsBeside } from './waiting.js';

/** No answer ends these. Their text says what does. */
const NOT_TO_BE_OVERRULED: CauseKind[] = ['other-case', 'filed-copy'];
/** Naming the case shows that the person has looked at whose series it is. */
const NEED_A_CASE: CauseKind[] = ['identity', 'tree'];

const REPLACED = 'It was filed, and then replaced by another version.';

export interface Answers {
  choices: Choices;
  who: string;
  /** The causes that the person has answered. Without it, those that the stack was last held for. */
  answered?: CauseKind[];
}

/** Why these choices do not end a hold, or null. */
export function objectionTo(choices: Choices, causes: Cause[]): string | null {
  const standing = causes.filter(
    ({ kind }) =>
      NOT_TO_BE_OVERRULED.includes(kind) ||
      (NEED_A_CASE.includes(kind) && !choices.case) ||
      (kind === 'replacement' && !choices.replace),
  );
  if (standing.length > 0) return textOf(standing);
  return choices.replace && !hasCause(causes, 'version')
    ? 'This series has no other version. Leave out --replace.'
    : null;
}

/** Whatever has come for the series is judged first, and the person is asked to look again if that changes the stack. */
async function catchUp(context: Writing, row: StackRow): Promise<void> {
  const { store } = context;
  if (
    !store.instances
      .ofStudy(row.studyUid)
      .some(({ stackId, seriesUid }) => stackId === null && seriesUid === row.seriesUid)
  )
    return;
  await recoverSpool(store, context.log);
  if (isArriving(store, row))
    throw new Error(`More of series ${row.id} is arriving. Look at it again once that has ended.`);
  await judgeStudy(context, row.studyUid);
  const now = stackRow(store, row.id);
  if (now.slices !== row.slices)
    throw new Error(`Series ${row.id} has ${now.slices} images now, and had ${row.slices}. Look at it again.`);
}

export async function assessAfresh(context: Writing, row: StackRow): Promise<Assessment> {
  const { store } = context;
  const assessments = await assessStudy(context, row.studyUid, row);
  const own = assessments.filter(({ spooled }) => spooled.some(({ stackId }) => stackId === row.id));
  if (own.length === 1) return own[0]!;
  await judgeAgain(context, row);
  await store.spool.sweep();
  if (own.length > 1) throw new Error(`Series ${row.id} has turned out to be several stacks. See \`review list\`.`);
  // A restored backup can bring back a held series that has been accepted since.
  const [copy] = await filedCopiesOf(context, row.seriesUid, row.ipp);
  throw new GoneError(
    `Series ${row.id} is filed already${copy ? `, in ${copy.scase.id}` : ''}. Its spare copy was dropped.`,
  );
}

/** The filed folders that a stack goes into. A second version whose pixels are the same is never filed beside the first. */
async function copiesFor(
  { store }: Writing,
  stack: SurveyedStack,
  causes: Cause[],
  { replace }: Choices,
): Promise<FiledCopy[]> {
  const { rival, extendsSeries, sources } = stack;
  if (!rival || !(replace || rival.inHeaderOnly)) return copiesChangedBy(store, extendsSeries);
  const copies = await copiesChangedBy(store, rival.series.length > 0 ? rival.series : extendsSeries);
  const longer = copies.find(({ row }) => row.slices > sources.length);
  if (longer) {
    const otherwise =
      stack.isCorrection || hasCause(causes, 'incomplete')
        ? 'or discard it'
        : 'or, if the series has really lost slices, `remove` the filed CT folder and then accept this one';
    throw new Error(
      `This version has ${sources.length} slices, and the filed one ${longer.row.slices}. Have all of it sent, ${otherwise}.`,
    );
  }
  return copies;
}

/** The version that was replaced counts as discarded, so that `review restore` can bring it back while it is kept. */
async function retireRival(context: Writing, row: StackRow, stack: SurveyedStack, who: string): Promise<void> {
  const { store } = context;
  const rivals = new Set(store.instances.withIds(stack.rival?.instances ?? []).flatMap(({ stackId }) => stackId ?? []));
  for (const rival of rivals) await discardRow(context, stackRow(store, rival), who);
  if (!stack.rival?.series.length && (addsToFiled(stack) || stack.extendsSeries.length === 0)) return;
  const stackId = store.stacks.reserveId();
  const filed = (await filedCopiesOf(context, row.seriesUid, row.ipp)).map(({ file }) => file?.stack);
  for (const kept of await store.originals.all()) {
    const isOfSeries = kept.entry.seriesUid === row.seriesUid && sameIpp(kept.entry.ipp, row.ipp);
    if (!isOfSeries || kept.filedStack === null || filed.includes(kept.filedStack)) continue;
    const causes = distinctCauses([...causeIf('version', REPLACED), ...(kept.entry.causes ?? [])]);
    const entry = { ...kept.entry, reason: REPLACED, causes };
    await store.originals.describe(kept.name, { ...kept, entry, stackId, filedStack: null });
  }
}

/** The study has a case now, which its other held series should propose. They stay held. */
function refreshProposals(context: Writing, row: StackRow): void {
  const siblings = siblingsOf(context.store, row);
  if (siblings.length === 0) return;
  const decisions = decideStudy(factsOf(context, row, siblings));
  decisions.forEach(({ proposal }, index) => context.store.stacks.propose((siblings[index] as StackRow).id, proposal));
}

/**
 * The causes that a plain accept answers. Whoever takes up a stack that was set aside, or that an earlier release held,
 * overrules all that is wrong with it, but for drawn text that they have not been told of.
 */
function answeredByAccepting(row: StackRow, now: Cause[]): CauseKind[] {
  const overruled = row.state === 'held' && row.causes ? [] : now.filter(({ kind }) => kind !== 'drawn');
  return [...(row.causes ?? []), ...overruled].map(({ kind }) => kind);
}

/** So that the list shows what accepting has found, should it stop. */
function noteNewCauses(
  store: Store,
  id: number,
  found: Pick<StackRow, 'findings' | 'fingerprint'> & { causes: Cause[] },
  known: CauseKind[],
): void {
  const { causes } = found;
  const news = causes.filter(({ kind }) => kind !== 'other-group' && !known.includes(kind));
  const row = stackRow(store, id);
  if (news.length > 0)
    store.stacks.save(id, { ...entryIn(row), ...found, reason: `${textOf(news)} ${row.reason}` }, []);
}

/** Files a held or set-aside stack as proposed, but for the operator's choices. */
export function acceptStack(pipeline: Pipeline, id: number, { choices, who, answered }: Answers): Promise<Target[]> {
  return writing(pipeline, async (context) => {
    const { store } = context;
    const row = stackRow(store, id);
    if (!row.fileable) throw new Error(`Series ${id} is not a CT stack that can be filed. ${row.reason}`);
    await catchUp(context, row);
    await makeWhole(store, stackRow(store, id));

    const assessment = await assessAfresh(context, row);
    const { stack, findings, fingerprint } = assessment;
    if (!stack?.fileable || !findings) throw new Error(textOf(assessment.causes) || assessment.reason);
    const facts = factsOf(context, { ...row, patient: stack.header.patient, names: [stack.header.patient.name] }, [
      { findings, causes: [] },
      ...siblingsOf(store, row),
    ]);
    const causes = distinctCauses([
      ...patientObstacles(facts, choices.group ?? facts.wish.group ?? facts.defaultGroup, assessment.filedIn),
      ...assessment.causes,
    ]);

    const known = answered ?? answeredByAccepting(row, causes);
    // The proposal keeps a patient in their own group.
    const unanswered = causes.filter(({ kind }) => ![...known, 'other-group', ...NEED_A_CASE].includes(kind));
    const objection = objectionTo(choices, causes);
    if (!answered) noteNewCauses(store, id, { causes, findings, fingerprint }, known);
    // The next accept answers what this one has found, so nothing of that may go unsaid.
    if (objection)
      throw new Error(`${objection} ${textOf(unanswered.filter(({ text }) => !objection.includes(text)))}`.trim());
    if (unanswered.length > 0) {
      const news = textOf(unanswered);
      throw new Error(answered ? news : `Series ${id} has a new cause for doubt: ${news} Look at it again.`);
    }

    const copies = await copiesFor(context, stack, causes, choices);
    const targets =
      copies.length > 0
        ? await mergeTargets(store, copies, findings, choices, stack.rival !== null)
        : await targetsFor(store, placementsOf(facts, choices), facts.patient, stack.header);
    for (const { scase } of targets) await requireNotRenamed(store.dataDir, scase);
    const alsoSpends = assessment.spooled
      .filter((source) => !stack.own.includes(source))
      .map(({ instanceId }) => instanceId);
    const note = choices.note ?? facts.wish.note ?? '';
    await fileStack(context, {
      ...row,
      stack,
      findings,
      fingerprint,
      targets,
      who,
      note,
      alsoSpends,
      hounsfield: choices.hounsfield,
      despite: row.reason,
      waiting: waitingOf(assessment),
    });

    // A version that still waits is given up only by a person's word.
    const replacesFiled = stack.rival?.inHeaderOnly && stack.rival.series.length > 0;
    if (stack.rival && (choices.replace || replacesFiled)) await retireRival(context, row, stack, who);
    // Late slices of the version that was replaced may be among the images of this one.
    if (stack.rival || versionsBeside(store, row).length > 0) await judgeAgain(context, row);
    refreshProposals(context, row);
    return targets;
  });
}
