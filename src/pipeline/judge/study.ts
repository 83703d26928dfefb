import { groupBy } from '../../common/lists.js';
import { causeIf, UNTIL_DECIDED, type Cause } from '../../scase/causes.js';
import { ippKey, sameIpp } from '../../scase/ipp.js';
import { REASONS } from '../../scase/matching/reasons.js';
import { isFolderOf } from '../../scase/names.js';
import type { Instance } from '../../store/index/instances.js';
import type { StackRow } from '../../store/index/stacks.js';
import type { SeriesKey } from '../../store/index/transfers.js';
import type { Store } from '../../store/store.js';
import { requireNotStuck } from '../../store/tree/journal.js';
import { adoptNewcomers } from '../adopt/newcomers.js';
import { AUTOMATIC, type Writing } from '../context.js';
import { assessSeries, entryOf, reasonFor, seriesOfPatient, type Assessment } from './assess.js';
import { identityConflict, missingObjects } from './doubts.js';
import { factsOf } from './facts.js';
import { joinLoneSlices } from './lone-slices.js';
import { filedUnderAnother, heldUnderAnother } from './other-patient.js';
import { candidatesAmong, place } from './place.js';

/** Records what was not filed. A stack keeps the ID of the one that its slices were in. */
function keep({ store, log }: Writing, assessments: Assessment[], before: StackRow[]): void {
  const unclaimed = new Map(before.map((row) => [row.id, row]));
  store.db.transaction(() => {
    for (const assessment of assessments) {
      if (assessment.state === 'filed') continue;
      const earlier = assessment.spooled.map(({ stackId }) => unclaimed.get(stackId ?? 0)).find(Boolean);
      unclaimed.delete(earlier?.id ?? 0);
      const entry = entryOf(assessment);
      const instanceIds = assessment.spooled.map(({ instanceId }) => instanceId);
      const id = store.stacks.save(earlier?.id ?? null, entry, instanceIds);
      if (earlier?.reason === entry.reason) continue;
      const { studyUid, seriesUid, reason } = entry;
      store.audit.record(AUTOMATIC, assessment.state, { stack: id, studyUid, seriesUid, reason });
      log.info(`${assessment.state === 'held' ? 'Held' : 'Set aside'} series ${id}: ${reason}`);
    }
  });
}

/** The reasons to distrust a series that lie in whose it is, and how it came. */
function doubtsAbout(context: Writing, series: [Instance, ...Instance[]], instances: Instance[]): Cause[] {
  const { studyUid, ipp } = series[0];
  const own = instances.filter((instance) => sameIpp(instance.ipp, ipp));
  // A copy that came by a push, or by a pull of this patient, vouches for an image.
  const vouched = new Set(own.filter(({ unrequested }) => !unrequested).map(({ sopUid }) => sopUid));
  return [
    ...causeIf('two-patients', factsOf(context, { studyUid, ipp }, []).sharedWithAnotherPatient && REASONS.twoPatients),
    ...causeIf('unrequested', series.some(({ sopUid }) => !vouched.has(sopUid)) && REASONS.unrequested),
    ...causeIf('identity', identityConflict(own)),
    ...causeIf(
      'incomplete',
      missingObjects(series, context.store.transfers.ofSeries(series[0]), context.store.studies.listed(series[0])),
    ),
  ];
}

/** Puts slices in the place of the study's enhanced objects. Gives the reason for each that stays whole, by its ID. */
async function splitEnhanced({ store, worker }: Writing, studyUid: string): Promise<Map<number, string>> {
  const failures = new Map<number, string>();
  for (const instance of store.instances.ofStudy(studyUid).filter(({ enhanced }) => enhanced)) {
    try {
      await store.spool.split(instance, (path, prefix) => worker.run('splitFrames', { path, prefix }));
    } catch (error) {
      failures.set(instance.id, reasonFor(error, 'split into slices'));
    }
  }
  return failures;
}

/** Judges a study's series as they stand now, and files nothing. With `only`, that stack's series alone. */
export async function assessStudy(
  context: Writing,
  studyUid: string,
  only?: SeriesKey & { id?: number },
): Promise<Assessment[]> {
  const { store } = context;
  // What a failed change has left in a case would pass for filed.
  requireNotStuck(store, (scase) => store.instances.ofStudy(studyUid).some(({ ipp }) => isFolderOf(scase, ipp)));
  const unsplit = await splitEnhanced(context, studyUid);
  await joinLoneSlices(context, studyUid);
  const instances = store.instances.ofStudy(studyUid);
  const rows = new Map(store.stacks.ofStudy(studyUid).map((row) => [row.id, row]));
  const inOtherStudies = store.stacks.heldWithSeriesOf(studyUid);
  const unclear = await adoptNewcomers(context, [...new Set(instances.map(({ ipp }) => ipp))]);

  const assessments: Assessment[] = [];
  for (const series of groupBy(instances, seriesOfPatient).values()) {
    const waitingIn = series.map(({ stackId }) => rows.get(stackId ?? 0));
    if (only ? series[0].seriesUid !== only.seriesUid : waitingIn.every((row) => row?.state === 'set-aside')) continue;
    const elsewhere = (await filedUnderAnother(context, series)) ?? heldUnderAnother(context, series, inOtherStudies);
    const causes = [
      ...[...new Set(waitingIn)].flatMap((row) => row?.causes ?? []).filter(({ kind }) => UNTIL_DECIDED.includes(kind)),
      ...(elsewhere ? [elsewhere.cause] : []),
      ...doubtsAbout(context, series, instances),
      ...causeIf('tree', unclear.get(series[0].ipp)),
      ...causeIf('failed', series.map(({ id }) => unsplit.get(id)).find(Boolean)),
    ];
    const doubts = { causes, slicesElsewhere: elsewhere?.slices ?? 0 };
    assessments.push(...(await assessSeries(context, series, doubts, only?.id)));
  }
  return assessments;
}

/** Takes a study's pending images to the tree, to review or aside. Its held series, or `only` one, are judged again with them. */
export async function judgeStudy(context: Writing, studyUid: string, only?: SeriesKey): Promise<void> {
  const before = context.store.stacks.ofStudy(studyUid);
  const assessments = await assessStudy(context, studyUid, only && { studyUid, seriesUid: only.seriesUid });
  const others = before.filter((row) => only && row.seriesUid !== only.seriesUid);
  for (const own of groupBy(assessments, ({ ipp }) => ippKey(ipp)).values()) {
    await place(context, { studyUid, ipp: own[0].ipp }, own, candidatesAmong(others, own[0].ipp));
  }
  keep(context, assessments, before);
  // What was filed has changed the version that these were set against.
  const filed = new Set(assessments.filter(({ state }) => state === 'filed').map(({ seriesUid }) => seriesUid));
  const outdated = assessments.filter(
    (each) => each.state === 'held' && each.stack?.rival && filed.has(each.seriesUid),
  );
  for (const seriesUid of new Set(outdated.map((each) => each.seriesUid)))
    await judgeAgain(context, { studyUid, seriesUid });
}

export const isArriving = ({ transfers }: Store, series: SeriesKey): boolean =>
  transfers.ofSeries(series).some(({ ending }) => ending === null);

/** After a decision, the rest of its series may stand otherwise. While more of it is arriving, that waits for the end. */
export async function judgeAgain(context: Writing, series: SeriesKey): Promise<void> {
  if (!isArriving(context.store, series)) await judgeStudy(context, series.studyUid, series);
}
