import { groupBy } from '../../common/lists.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import type { Instance } from '../../store/index/instances.js';
import { MAX_LONE_SLICES, sharedSeriesUid } from '../../store/spool/entry.js';
import type { Writing } from '../context.js';

/** Makes one series of the slices that came with a series UID each. */
export async function joinLoneSlices({ store, tree }: Writing, studyUid: string): Promise<void> {
  const { instances, transfers, studies, cases, spool, db } = store;
  const bySeries = groupBy(instances.ofStudy(studyUid), ({ seriesUid }) => seriesUid);
  const isFiled = (seriesUid: string): boolean => cases.seriesWithUid(remapUid(tree.key, seriesUid)).length > 0;

  const lone: { shared: string; copies: [Instance, ...Instance[]] }[] = [];
  for (const [seriesUid, copies] of bySeries) {
    const [first] = copies;
    if (copies.some(({ sopUid }) => sopUid !== first.sopUid) || (studies.listed(first) ?? 1) > 1) continue;
    // A file that cannot be read is held by itself.
    const header = await readDicom(spool.pathOf(first.file)).then(headerOf, () => null);
    const shared = header && sharedSeriesUid(header);
    if (shared && shared !== seriesUid && !isFiled(seriesUid)) lone.push({ shared, copies });
  }

  for (const [shared, alike] of groupBy(lone, (each) => each.shared)) {
    if (alike.length <= MAX_LONE_SLICES && !bySeries.has(shared) && !isFiled(shared)) continue;
    db.transaction(() => {
      for (const { copies } of alike) {
        instances.moveToSeries(copies[0], shared);
        transfers.moveToSeries(copies[0], shared);
      }
    });
  }
}
