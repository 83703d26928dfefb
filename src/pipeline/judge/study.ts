import { groupBy } from '../../common/lists.js';
import { ippKey, sameIpp } from '../../scase/ipp.js';
import { REASONS } from '../../scase/matching/reasons.js';
import type { Instance } from '../../store/index/instances.js';
import type { StackEntry, StackRow } from '../../store/index/stacks.js';
import { adoptNewcomers } from '../adopt/newcomers.js';
import { AUTOMATIC, type Writing } from '../context.js';
import { assessSeries, reasonFor, seriesOfPatient, type Assessment } from './assess.js';
import { identityConflict, missingObjects } from './doubts.js';
import { factsOf } from './facts.js';
import { place } from './place.js';

function entryOf(assessment: Assessment, state: StackEntry['state']): StackEntry {
  const { studyUid, seriesUid, ipp, stack, obstacle, findings, fingerprint, proposal } = assessment;
  return {
    ...{ studyUid, seriesUid, ipp, state, obstacle, findings, fingerprint, proposal },
    reason: assessment.reason || (obstacle ?? ''),
    description: stack?.description ?? '',
    modality: stack?.header.modality ?? '',
    date: stack?.header.studyDate ?? '',
    fileable: stack?.fileable ?? true,
    extendsSeries: assessment.copies.map(({ row }) => row.id),
  };
}

/** Records what was not filed. A stack keeps the ID of the one that its slices were in. */
function keep({ store, log }: Writing, assessments: Assessment[], before: StackRow[]): void {
  const unclaimed = new Map(before.map((row) => [row.id, row]));
  store.db.transaction(() => {
    for (const assessment of assessments) {
      if (assessment.state === 'filed') continue;
      const earlier = assessment.spooled.map(({ stackId }) => unclaimed.get(stackId ?? 0)).find(Boolean);
      unclaimed.delete(earlier?.id ?? 0);
      const entry = entryOf(assessment, assessment.state);
      const instanceIds = assessment.spooled.map(({ instanceId }) => instanceId);
      const id = store.stacks.save(earlier?.id ?? null, entry, instanceIds);
      if (earlier?.reason === entry.reason) continue;
      const { studyUid, seriesUid, reason } = entry;
      store.audit.record(AUTOMATIC, assessment.state, { stack: id, studyUid, seriesUid, reason });
      log.info(`${assessment.state === 'held' ? 'Held' : 'Set aside'} series ${id}: ${reason}`);
    }
  });
}

function doubtAbout(context: Writing, { studyUid, seriesUid, ipp }: Instance, instances: Instance[]): string | null {
  if (factsOf(context, { studyUid, ipp }, []).sharedWithAnotherPatient) return REASONS.twoPatients;
  const own = instances.filter((instance) => sameIpp(instance.ipp, ipp));
  // A copy that came by a push, or by a pull of this patient, vouches for an image.
  const vouched = new Set(own.filter(({ unrequested }) => !unrequested).map(({ sopUid }) => sopUid));
  if (own.some((instance) => instance.seriesUid === seriesUid && !vouched.has(instance.sopUid)))
    return REASONS.unrequested;
  return identityConflict(own);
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

/** Takes a study's pending images to the tree, to review or aside. Its held series are judged again with them. */
export async function judgeStudy(context: Writing, studyUid: string): Promise<void> {
  const { store } = context;
  const unsplit = await splitEnhanced(context, studyUid);
  const instances = store.instances.ofStudy(studyUid);
  const before = store.stacks.ofStudy(studyUid);
  const resting = new Set(before.filter(({ state }) => state === 'set-aside').map(({ id }) => id));

  const unclear = await adoptNewcomers(context, [...new Set(instances.map(({ ipp }) => ipp))]);

  const assessments: Assessment[] = [];
  for (const series of groupBy(instances, seriesOfPatient).values()) {
    if (series.every(({ stackId }) => stackId !== null && resting.has(stackId))) continue;
    const doubt =
      doubtAbout(context, series[0], instances) ??
      unclear.get(series[0].ipp) ??
      series.map(({ id }) => unsplit.get(id)).find(Boolean) ??
      missingObjects(series, store.studies.listed(series[0]));
    assessments.push(...(await assessSeries(context, series, doubt)));
  }
  for (const own of groupBy(assessments, ({ ipp }) => ippKey(ipp)).values()) {
    await place(context, { studyUid, ipp: own[0].ipp }, own);
  }
  keep(context, assessments, before);
}
