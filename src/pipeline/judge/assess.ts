import { ippKey } from '../../scase/ipp.js';
import type { Findings, Proposal } from '../../scase/types.js';
import { BlockedError, causeOf } from '../../store/errors.js';
import type { Instance } from '../../store/index/instances.js';
import type { SeriesKey } from '../../store/index/transfers.js';
import type { Store } from '../../store/store.js';
import { classifyStack } from '../classify/classify-stack.js';
import type { Writing } from '../context.js';
import { filedCopiesOf, filedStacksOf, type FiledCopy } from '../filing/filed-copies.js';
import { isSpooled, type SpooledSource } from '../survey/sources.js';
import type { SurveyedStack } from '../survey/survey-task.js';
import { compareWithAdopted } from './adopted.js';
import { incompleteness } from './doubts.js';

/** A stack on its way to being filed, held or set aside. */
export interface Assessment extends SeriesKey {
  ipp: string;
  spooled: SpooledSource[];
  /** Null where the series could not be read. */
  stack: SurveyedStack | null;
  findings: Findings | null;
  fingerprint: string;
  copies: FiledCopy[];
  obstacle: string | null;
  state: 'held' | 'set-aside' | 'filed';
  reason: string;
  proposal: Proposal | null;
}

export function sourcesOf({ spool }: Store, instances: Instance[]): SpooledSource[] {
  return instances.map(({ id, file, stackId }) => ({ path: spool.pathOf(file), instanceId: id, stackId }));
}

/** What goes wrong with one series holds that series. What blocks the tree is no fault of the series, and is thrown. */
export function reasonFor(error: unknown, doing: string): string {
  if (error instanceof BlockedError) throw error;
  return `The series could not be ${doing}: ${causeOf(error).replace(/\.$/, '')}.`;
}

async function addFindings(context: Writing, assessment: Assessment, stack: SurveyedStack): Promise<void> {
  try {
    Object.assign(assessment, await classifyStack(context, assessment.studyUid, stack.sources));
  } catch (error) {
    assessment.obstacle = reasonFor(error, 'classified');
  }
}

/**
 * Splits one patient's series into stacks, drops its duplicates and classifies what may be filed.
 * `doubt` is a reason to distrust the whole study.
 */
export async function assessSeries(
  context: Writing,
  instances: [Instance, ...Instance[]],
  doubt: string | null,
): Promise<Assessment[]> {
  const { store, tree, worker, intake, log } = context;
  const { studyUid, seriesUid, ipp } = instances[0];
  const spooled = sourcesOf(store, instances);
  const blank = { studyUid, seriesUid, ipp, findings: null, fingerprint: '', proposal: null, reason: '' };

  const owed = store.losses.owedTo(instances[0]);

  let lostCopy: string | null = null;
  const copies = await filedCopiesOf(context, seriesUid, ipp).catch((error: unknown) => {
    lostCopy = `${reasonFor(error, 'compared with its filed copy')} Restore that CT folder, or accept to file it anew.`;
    return [];
  });
  let survey, adopted;
  try {
    const filed = filedStacksOf(copies);
    survey = await worker.run('survey', { key: tree.key, spooled, filed, minSlices: intake.minSlices });
    adopted = await compareWithAdopted(context, instances, survey.stacks);
  } catch (error) {
    return [{ ...blank, spooled, stack: null, copies: [], state: 'held', obstacle: reasonFor(error, 'read') }];
  }
  if (survey.duplicates.length > 0) {
    store.instances.markForDeletion(survey.duplicates);
    log.info(`Recognised ${survey.duplicates.length} image(s) that had come before.`);
  }

  const deliveries = store.transfers.ofStudy(studyUid).filter((delivery) => delivery.seriesUid === seriesUid);
  const listed = store.studies.listed(instances[0]);
  const seriesDoubt = doubt ?? lostCopy ?? incompleteness(deliveries, listed, survey.images, owed);
  const assessments: Assessment[] = [];
  for (const stack of survey.stacks) {
    const own = stack.sources.filter(isSpooled);
    // What is in doubt stays, since the rest of it may yet show that it has more than the adopted series.
    if (adopted.filed.has(stack) && !seriesDoubt) {
      store.instances.markForDeletion(own.map(({ instanceId }) => instanceId));
      log.info(`Recognised ${own.length} image(s) of an adopted series.`);
      continue;
    }
    const stackDoubt = [seriesDoubt, adopted.holds.get(stack)].filter(Boolean).join(' ');
    // A stack that is short because of the doubt must not slip away among the scouts.
    const setAside = stack.merelyShort && stackDoubt ? null : stack.setAside;
    const assessment: Assessment = {
      ...blank,
      stack,
      spooled: own,
      copies: copies.filter(({ row }) => stack.extendsSeries.includes(row.id)),
      obstacle: [stackDoubt, stack.obstacle].filter(Boolean).join(' ') || null,
      state: setAside ? 'set-aside' : 'held',
      reason: setAside ?? '',
    };
    if (!setAside && stack.fileable) await addFindings(context, assessment, stack);
    assessments.push(assessment);
  }
  return assessments;
}

export const seriesOfPatient = ({ seriesUid, ipp }: Instance): string => JSON.stringify([seriesUid, ippKey(ipp)]);
