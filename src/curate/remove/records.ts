// The source's UIDs that the index keeps beyond the spooled images: those of pulls, and of images that are owed.
import { remapUid } from '../../dicom/remap-uid.js';
import type { Writing } from '../../pipeline/context.js';
import type { SeriesKey } from '../../store/index/transfers.js';
import type { Forgetting } from '../../store/tree/change.js';
import { takesLastCase, type Scope } from './scope.js';

/** `erased` are the series that leave the spool and the kept originals. */
export function recordsOf(context: Writing, scope: Scope, erased: SeriesKey[]): Forgetting {
  const { jobs, losses, studies, instances, cases } = context.store;
  const keyed = (uid: string): string => remapUid(context.tree.key, uid);
  const isLast = takesLastCase(context, scope);
  const pulled = jobs.seriesPulled();
  const spooled = instances.series();

  // They may have been pulled under a number that was corrected since, or that was another patient's.
  const isRemoved = (studyUid: string): boolean => {
    const filed = cases.seriesOfStudy(keyed(studyUid));
    return filed.length > 0 && filed.every(({ caseId }) => caseId === scope.scase.id);
  };
  const known = new Set([...pulled.map(({ studyUid }) => studyUid), ...studies.askedFor()]);
  const studyUids = isLast ? [...known].filter(isRemoved) : [];

  const going = [...erased, ...pulled.filter((series) => isLast && scope.covers(series))];
  const isGoing = (seriesUid: string): boolean =>
    going.some((series) => series.seriesUid === seriesUid) ||
    scope.rows.some((row) => row.seriesUid === keyed(seriesUid));
  const isOwedToAnother = (seriesUid: string): boolean =>
    spooled.some((series) => series.seriesUid === seriesUid && !(isLast && scope.isOfPatient(series)));
  return { studyUids, owedTo: losses.series().filter((uid) => isGoing(uid) && !isOwedToAnother(uid)) };
}
