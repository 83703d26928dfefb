import { sum } from '../../common/statistics.js';
import { cleanDescription } from '../../pipeline/anonymise/clean-text.js';
import { NOBODY } from '../../pipeline/anonymise/identifiers.js';
import type { Pipeline } from '../../pipeline/context.js';
import { ASK } from '../../scu/explain.js';
import type { Part, StudyFetch } from '../../scu/fetch-study.js';
import type { SeriesResult } from '../../store/index/job-types.js';
import { standingOf } from './already-filed.js';
import { holdingsOf } from './holdings.js';
import { lastPullOf } from './last-pull.js';
import { isCt, reasonToLeaveOut } from './select.js';

export interface Planned {
  part: Part;
  fetch: StudyFetch;
  result: SeriesResult;
}

/** Whether the archive counts the series, or lists all that came and has left no retrieval of it unfinished. */
export const isVerified = ({ tally, plan }: Part): boolean =>
  tally.count !== null ||
  (tally.listsAllThatCame && !tally.isUnverifiable && (tally.hasFigure || tally.isWhole || !plan.wasAsked));

/** A scout that is not counted is known by a list no longer than this. Ten is the least cap that archives are set to. */
const MAX_UNCAPPED = 9;

/** Settles whether a series is left out, is here already, or is to be fetched. */
export async function planSeries(
  { store, keepWords }: Pipeline,
  fetch: StudyFetch,
  part: Part,
  all = false,
): Promise<Planned> {
  const { study } = fetch;
  const { series, tally } = part;
  if (tally.count === null && (all || isCt(series))) await fetch.list(part);
  const { uid: seriesUid, number } = series;
  // The result is kept in the index.
  const description = cleanDescription(series.description, { ...NOBODY, names: [study.patientName] }, keepWords);
  const planned = (outcome: SeriesResult['outcome'], received = 0, more = {}): Planned => ({
    ...{ part, fetch },
    result: {
      ...{ studyUid: study.uid, seriesUid, date: study.date, number, description, outcome },
      ...{ expected: Math.max(tally.expected, received), received, verified: isVerified(part), ...more },
    },
  });
  const isSized = tally.hasFigure || (tally.listsAllThatCame && tally.expected <= MAX_UNCAPPED);
  const reason = reasonToLeaveOut(series, isSized ? tally.expected : null);
  if (reason && !all) return planned('left-out', 0, { reason });
  await fetch.takeStock(part);
  part.plan.isForced = all;
  if (all) return planned('planned');
  const [holdings, last] = [await holdingsOf(store, study, seriesUid), await lastPullOf(store, part)];
  tally.mayHaveSentAll = last?.ending === 'hung-up' && last.received === tally.stored.images;
  if (last?.ending === 'warned' && !tally.isWhole) tally.warnedAt = last.received;
  // What the counters once said still stands against a series that was filed short.
  if (last && tally.count === null && holdings.filedAs.length > 0 && last.expected > holdings.stored)
    tally.noteSize(last.expected, false);
  const images = tally.expected === 1 ? 1 : holdings.stored;
  const standing = await standingOf(store, { ...holdings, fetch, part, last });
  if (standing !== 'due')
    return planned('already-filed', images, { expected: images, verified: standing === 'filed' && isVerified(part) });
  return tally.isWhole && !fetch.isHeldAsShort(part) ? planned('complete', tally.stored.images) : planned('planned');
}

/**
 * Says that a study has more images than its series account for, or null. The counts of all its series outrank its own,
 * and nothing can be said while a series that was left out has no size.
 */
export function shortfallOfStudy(series: [Planned, ...Planned[]]): string | null {
  const { study } = series[0].fetch;
  const tallies = series.map(({ part }) => part.tally);
  if (study.problem || study.imageCount === null) return null;
  if (study.seriesCount === series.length && tallies.every(({ count }) => count !== null)) return null;
  if (series.some(({ result }) => result.outcome === 'incomplete' || result.expected === 0)) return null;
  const known = sum(series.map(({ result }) => result.expected));
  if (known >= study.imageCount) return null;
  return (
    `The PACS counts ${study.imageCount} images in the study of ${study.date || 'no date'} (${study.uid}), but the series ` +
    `that it lists have ${known}. A series may be short or missing. ${ASK} about its limits, and then \`pull --all\`.`
  );
}
