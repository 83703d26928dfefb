import path from 'node:path';
import { withSlashes } from '../common/paths.js';
import type { ListedSeries } from '../dicom/directory.js';

/** A CD's file names come back in either case, and with or without their version. */
const plain = (file: string): string =>
  withSlashes(file)
    .toLowerCase()
    .replace(/\.?(;1)?$/, '');

/** What the DICOMDIRs of an import list, to be compared with the files. */
export class Listings {
  private readonly listed: ListedSeries[] = [];
  private readonly seriesOfFile = new Map<string, string>();

  add(directoryFile: string, series: ListedSeries[]): void {
    const folder = path.dirname(directoryFile);
    for (const { seriesUid, objects } of series) {
      this.listed.push({
        seriesUid,
        objects: objects.map((one) => ({ ...one, file: plain(`${folder}/${one.file}`) })),
      });
    }
  }

  noteFile(file: string, seriesUid: string): void {
    this.seriesOfFile.set(plain(file), seriesUid);
  }

  /** How many different objects are listed for each series, by the UID that its files have. */
  counts(): Map<string, number> {
    const bySeries = new Map<string, { uids: Set<string>; files: number }>();
    const found = new Set(this.seriesOfFile.values());
    for (const { seriesUid, objects } of this.listed) {
      // Files that were anonymised after the CD was made have other UIDs.
      const ofFiles = new Set(objects.flatMap(({ file }) => this.seriesOfFile.get(file) ?? []));
      if (ofFiles.size > 1) continue;
      const uid = found.has(seriesUid) ? seriesUid : ([...ofFiles][0] ?? seriesUid);
      const known = bySeries.get(uid) ?? { uids: new Set(), files: 0 };
      for (const { sopUid, file } of objects) known.uids.add(sopUid || file);
      bySeries.set(uid, { uids: known.uids, files: Math.max(known.files, objects.length) });
    }
    // Some scanners give every slice the same UID.
    return new Map(
      [...bySeries].map(([uid, { uids, files }]) => [uid, Math.max(uids.size, uids.size === 1 ? files : 0)]),
    );
  }
}
