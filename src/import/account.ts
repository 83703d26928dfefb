import path from 'node:path';
import { isWithin } from '../common/paths.js';
import type { Wish } from '../scase/types.js';
import type { SeriesKey } from '../store/index/transfers.js';
import { Listings } from './listings.js';

export interface FileNote {
  /** A zip counts as a folder. */
  path: string;
  reason: string;
  /** It is an archive that was not opened. */
  mayHoldImages?: true;
}

export interface FoundSeries extends SeriesKey {
  ipp: string;
  description: string;
  files: number;
  /** The series that it is part of, should each slice turn out to have a series UID of its own. */
  sharedUid: string | null;
  wishes: Set<Wish>;
}

const UID = /\d+(?:\.\d+)+/g;
const extensionOf = (file: string): string => /\.[a-z]+$/i.exec(file)?.[0].toLowerCase() ?? '';
const shapeOf = (file: string): string => path.basename(file).replace(/\d+/g, '#');

/** How a file that was not read is tied to the series that it may belong to. */
export type Clue =
  /** Damaged DICOM: by a UID in its first bytes, or else by its folder. */
  | { head: Buffer }
  /** Never seen: by its folder and extension. */
  | 'unread'
  /** A zip that broke off: everything from it. */
  | 'container';

/** What became of every file of an import. */
export class Account {
  readonly series = new Map<string, FoundSeries>();
  readonly ignored: FileNote[] = [];
  readonly refused: FileNote[] = [];
  readonly listings = new Listings();
  private readonly folders = new Map<string, { file: string; seriesUid: string }[]>();
  private readonly suspects: { file: string; kind: 'damaged' | 'unread' | 'container'; uids: string[] }[] = [];
  private readonly blanks: string[] = [];

  take(file: string, found: Omit<FoundSeries, 'files' | 'wishes'>, wish: Wish): void {
    const key = JSON.stringify([found.studyUid, found.seriesUid, found.ipp]);
    const series = this.series.get(key) ?? { ...found, files: 0, wishes: new Set() };
    this.series.set(key, series);
    series.files++;
    series.wishes.add(wish);
    this.listings.noteFile(file, found.seriesUid);
    const neighbours = this.folders.get(path.dirname(file)) ?? [];
    this.folders.set(path.dirname(file), neighbours);
    neighbours.push({ file, seriesUid: found.seriesUid });
  }

  ignore(file: string, reason: string): void {
    this.ignored.push({ path: file, reason });
  }

  noteArchive(file: string, advice: string): void {
    this.ignored.push({ path: file, reason: advice, mayHoldImages: true });
  }

  /** An empty file is a lock file or a failed copy; its neighbours will tell. */
  noteBlank(file: string): void {
    this.blanks.push(file);
  }

  refuse(file: string, reason: string, clue: Clue): void {
    this.refused.push({ path: file, reason });
    if (typeof clue === 'string') this.suspects.push({ file, kind: clue, uids: [] });
    else this.suspects.push({ file, kind: 'damaged', uids: clue.head.toString('latin1').match(UID) ?? [] });
  }

  /** Once every file has been seen: how many files each series may have lost, by its UID. */
  close(): Map<string, number> {
    for (const blank of this.blanks.splice(0)) {
      if (this.beside(blank).some(({ file }) => shapeOf(file) === shapeOf(blank))) {
        this.refuse(blank, 'It is blank, though named like the images beside it. Copy it again.', 'unread');
      } else this.ignore(blank, 'not DICOM');
    }
    const known = new Set([...this.series.values()].map(({ seriesUid }) => seriesUid));
    const losses = new Map<string, number>();
    for (const { file, kind, uids } of this.suspects) {
      const named = uids.filter((uid) => known.has(uid));
      const near =
        kind === 'container'
          ? [...this.folders].flatMap(([folder, files]) => (isWithin(folder, file) ? files : []))
          : this.beside(file).filter((other) => kind === 'damaged' || extensionOf(other.file) === extensionOf(file));
      for (const uid of new Set(named.length > 0 ? named : near.map(({ seriesUid }) => seriesUid))) {
        losses.set(uid, (losses.get(uid) ?? 0) + 1);
      }
    }
    return losses;
  }

  private beside(file: string): { file: string; seriesUid: string }[] {
    return this.folders.get(path.dirname(file)) ?? [];
  }
}
