// What a pull has stored. The DICOM port may be another process's, so this is read from the index.
import { groupBy } from '../common/lists.js';
import { headerOf } from '../dicom/read-header.js';
import { readDicom } from '../dicom/read.js';
import { sameIpp } from '../scase/ipp.js';
import type { Instance } from '../store/index/instances.js';
import { transferOf } from '../store/spool/entry.js';
import type { Store } from '../store/store.js';
import type { Stored } from './tally.js';

export const distinct = (instances: Instance[]): number => new Set(instances.map(({ objectUid }) => objectUid)).size;

export class Arrivals {
  private readonly places = new Map<string, string>();

  constructor(
    private readonly store: Store,
    private readonly study: { uid: string; ipp: string },
  ) {}

  /** All that has come since `mark` of the study, or of one series, and what has come along with it of other studies. */
  since(mark: number, seriesUid?: string): Instance[] {
    const all = this.store.instances.since(mark);
    const own = all.filter((one) => one.studyUid === this.study.uid && (seriesUid ?? one.seriesUid) === one.seriesUid);
    const transfers = new Set(own.map(({ file }) => transferOf(file)));
    const along = all.filter(
      (one) =>
        one.studyUid !== this.study.uid &&
        ((one.unrequested && seriesUid === undefined) || transfers.has(transferOf(one.file))),
    );
    return [...own, ...along];
  }

  /** Those of a series that are under the patient's number. */
  of(seriesUid: string, instances: Instance[]): Instance[] {
    const { uid, ipp } = this.study;
    return instances.filter((one) => one.studyUid === uid && one.seriesUid === seriesUid && sameIpp(one.ipp, ipp));
  }

  /** When an image of the study last came, and whether its sender is still connected. */
  traffic(seriesUid?: string): { lastAt: number; isOpen: boolean } {
    const deliveries = this.store.transfers
      .ofStudy(this.study.uid)
      .filter((one) => (seriesUid ?? one.seriesUid) === one.seriesUid);
    return {
      lastAt: deliveries.reduce((last, { lastAt }) => Math.max(last, lastAt), 0),
      isOpen: deliveries.some(({ ending }) => ending === null),
    };
  }

  /** An image that came in two transfers, under UIDs that the archive does not list, is known by its place. */
  async stored(seriesUid: string, listed: string[]): Promise<Stored> {
    const own = this.of(seriesUid, this.store.instances.ofStudy(this.study.uid));
    const [uids, known] = [new Set(own.map(({ objectUid }) => objectUid)), new Set(listed)];
    const most = [...groupBy(own, ({ file }) => transferOf(file)).values()].reduce(
      (count, same) => Math.max(count, distinct(same)),
      0,
    );
    if (most === uids.size || [...uids].every((uid) => known.has(uid))) return { uids, images: uids.size };
    const places = new Set<string>();
    for (const instance of own) places.add(await this.placeOf(instance));
    return { uids, images: Math.max(most, Math.min(uids.size, places.size)) };
  }

  private async placeOf({ file, sopUid, objectUid }: Instance): Promise<string> {
    if (sopUid !== objectUid) return objectUid;
    if (!this.places.has(file)) {
      const header = await readDicom(this.store.spool.pathOf(file)).then(headerOf, () => null);
      const place = header && [
        header.plane?.position,
        header.instanceNumber,
        header.acquisitionNumber,
        header.acquisitionTime,
        header.imageType,
      ];
      this.places.set(file, place ? JSON.stringify(place) : objectUid);
    }
    return this.places.get(file)!;
  }
}
