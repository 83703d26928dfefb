import { groupBy } from '../common/lists.js';
import { headerOf } from '../dicom/read-header.js';
import { sameIpp } from '../scase/ipp.js';
import type { Wish } from '../scase/types.js';
import { causeOf } from '../store/errors.js';
import { instanceOf, sharedSeriesUid } from '../store/spool/entry.js';
import type { Store } from '../store/store.js';
import { Account, type FoundSeries } from './account.js';
import { Intake } from './intake.js';
import { Sources, type Watch } from './sources.js';

export interface ImportRequest {
  paths: string[];
  wish: Wish;
  who: string;
  dryRun?: boolean;
}

export const INTERRUPTED = 'The import was interrupted. Run it again: nothing is filed twice.';

/** One wish for a study that may lie in several folders. */
export function wishOfStudy(series: FoundSeries[]): { wish: Wish; inTwoGroups: boolean } {
  const wishes = series.flatMap(({ wishes }) => [...wishes]);
  const groups = [...new Set(wishes.flatMap(({ group }) => group ?? []))];
  const sides = [...new Set(wishes.flatMap(({ side }) => side ?? []))];
  const others = series.flatMap(({ wishes, ipp }) =>
    [...wishes].flatMap(({ folderIpp }) => (folderIpp && !sameIpp(folderIpp, ipp) ? folderIpp : [])),
  );
  // An empty folderIpp takes back that of an earlier import, once the folder's name has been put right.
  const wish = { group: groups[0], side: sides.length > 1 ? 'both' : sides[0], folderIpp: others[0] ?? '' } as const;
  return { wish, inTwoGroups: groups.length > 1 };
}

/** The files of one import, from their source to the spool. */
export class PathsImport {
  readonly account = new Account();
  /** Why reading stopped before the last file, or null. */
  failure: string | null = null;
  /** How many objects the DICOMDIRs list, by series UID. */
  listed = new Map<string, number>();
  private readonly intake: Intake;
  private losses = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly request: ImportRequest,
  ) {
    this.intake = new Intake(store, request.who);
  }

  /** The series that were found, by study. */
  get studies(): Map<string, [FoundSeries, ...FoundSeries[]]> {
    return groupBy(this.account.series.values(), ({ studyUid }) => studyUid);
  }

  /** Accounts for every file and, unless this is a dry run, copies each DICOM object to the spool. */
  async read(watch: Watch): Promise<void> {
    const { store, request, account, intake } = this;
    const sources = new Sources(store, account, watch, async (dicom, name, ofPath) => {
      const [header, wish] = [headerOf(dicom), { ...ofPath, ...request.wish }];
      const transferId = request.dryRun ? '' : await intake.add(dicom, header, wish);
      const { studyUid, seriesUid, ipp } = instanceOf(dicom, transferId);
      const found = { studyUid, seriesUid, ipp, description: header.seriesDescription };
      account.take(name, { ...found, sharedUid: sharedSeriesUid(header) }, wish);
    });
    await sources
      .read(request.paths)
      .catch((error) => (this.failure = watch.signal.aborted ? INTERRUPTED : causeOf(error)));
    this.losses = account.close();
    this.listed = account.listings.counts();
  }

  /** Ends the transfers, claims their studies for this process, and gives the studies that came. */
  claim(): Promise<string[]> {
    const { store } = this;
    // As the writer, so that `serve` judges nothing between the end of a transfer and the claim.
    return store.asWriter(() => {
      const uids = this.intake.end(this.failure === null ? 'released' : 'broken', this.losses);
      for (const [uid, series] of this.studies)
        store.studies.claim(uid, store.processes.ownId, series[0].ipp, wishOfStudy(series).wish);
      for (const series of this.account.series.values()) {
        // A count that is met would vouch for a series against its other doubts, and a DICOMDIR may be out of date.
        const listed = this.listed.get(series.seriesUid) ?? 0;
        const { size } = store.instances.sopUids(series, series.ipp);
        // A file may be there twice, and some scanners give every slice the same UID.
        const images = size > 1 ? Math.min(size, series.files) : series.files;
        if (listed > Math.max(images, store.studies.listed(series) ?? 0)) store.studies.list(series, listed);
      }
      return Promise.resolve(uids);
    });
  }

  /** Leaves the studies to `serve` again. */
  release(): void {
    const { studies, processes } = this.store;
    for (const uid of this.studies.keys()) studies.release(uid, processes.ownId);
    studies.forgetFinished();
  }
}
