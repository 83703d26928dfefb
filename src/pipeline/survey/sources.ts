import { readFile } from 'node:fs/promises';
import { groupBy } from '../../common/lists.js';
import { DicomError } from '../../dicom/error.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import type { Identity, Sides } from '../../scase/types.js';
import { unlessMissing } from '../../store/durable.js';
import { errorCode } from '../../store/errors.js';
import type { ScanFacts } from '../../store/index/scan-facts.js';
import type { Break } from '../../store/index/stacks.js';
import { checksumOf } from '../../store/tree/staging.js';
import { isOtherName } from '../judge/other-name.js';
import { originalKernel } from './kernels.js';

/** An original in the spool. */
export interface SpooledSource {
  path: string;
  instanceId: number;
  /** The held or set-aside stack that it, or the copy that it replaces, was in. */
  stackId: number | null;
  /** That stack only corrects some images of another version. */
  isCorrection?: boolean;
  /** The marks of the slices that that stack took from another version. It takes no others, unless more of it comes. */
  borrowedMarks?: string[];
  /** That stack is held as one of two versions. */
  isRival?: boolean;
  /** The filed series that that stack adds to. */
  extendsSeries?: number[];
  /** It was joined to that stack by a guess. The guess is doubted once the series is known to have another version. */
  guess?: 'made' | 'doubted';
  /** The transfer that brought it, until it has been judged. */
  transferId?: string;
  breaks?: Break[];
  /** Its SOP Instance UID in the tree, where the sender gave many images the same one. */
  filedUid?: string;
}

/** A de-identified copy in the tree, which stands in for its original when a late slice reopens the series. */
export interface FiledSource {
  path: string;
  /** Empty for a file that people filed. */
  sha256: string;
}

export type Source = SpooledSource | FiledSource;

export const isSpooled = (source: Source): source is SpooledSource => 'instanceId' in source;

/** A filed stack. It has two series where it was filed in a case for each side. */
export interface FiledStack {
  seriesIds: number[];
  /** The case and label of each of its CT folders. */
  name: string;
  /** How many slices it was filed with. */
  slices: number;
  /** Of the slices that it was filed with. Absent where an earlier release filed it. */
  marks?: string[];
  /** As the index has them, for when no slice is left to compare with. */
  scan: ScanFacts;
  /** The files of each of its CT folders, in one order. */
  folders: FiledSource[][];
  patient: Identity;
  /** As its own images gave them. An earlier release did not keep them. */
  initials?: string;
  hashedName?: string;
  hashedKernel?: string;
  /** The side that its own images' header named. An earlier release did not keep it. */
  namedSide?: Sides | null;
  /** The complete shoulders that it was found to show. Without series.json, the one that its label is for. */
  shoulders: Sides | null;
}

/** All that there is of one series. */
export interface SeriesSources {
  key: Uint8Array;
  keepWords?: string[];
  /** In order of arrival. */
  spooled: SpooledSource[];
  filed: FiledStack[];
}

export interface SourceSlice extends Slice {
  source: Source;
  /** The SOP Instance UID as it is, or would be, in the tree. */
  filedUid: string;
  filedIn?: FiledStack;
  /** Its checksum was lost with series.json. */
  isUnchecked?: boolean;
  /** The filed stacks whose patient had another name than it gives. */
  renamedSince?: FiledStack[];
}

export const spooledOf = ({ source }: SourceSlice): SpooledSource => source as SpooledSource;

/** Enough for any usual series, and a bound on memory for the others. */
const MAX_REMEMBERED = 1500;
const remembered = new Map<string, DicomFile>();

/** A spooled file never changes, so what the survey read of it serves to classify and to file it. */
export async function readSource(source: { path: string; instanceId?: number }): Promise<DicomFile> {
  const file = remembered.get(source.path) ?? (await readDicom(source.path));
  if (source.instanceId !== undefined && remembered.size < MAX_REMEMBERED) remembered.set(source.path, file);
  return file;
}

export interface SeriesSlices {
  spooled: SourceSlice[];
  /** Those that are as they were filed. */
  filed: SourceSlice[];
  /** The instances whose files are gone or damaged. */
  unreadable: number[];
}

/** A UID at this many places is no corrected position. */
const REUSED_FROM = 3;

const isLost = (error: unknown): boolean => error instanceof DicomError || errorCode(error) === 'ENOENT';

/** The file with its checksum, or null if it is gone or has changed. Without one to go by, it only has to be readable. */
async function checked({ path, sha256 }: FiledSource): Promise<FiledSource | null> {
  const bytes = await unlessMissing(readFile(path));
  if (!bytes) return null;
  const found = { path, sha256: checksumOf(bytes) };
  if (sha256) return found.sha256 === sha256 ? found : null;
  return readDicom(path).then(
    () => found,
    (error: unknown) => {
      if (isLost(error)) return null;
      throw error;
    },
  );
}

/** Some senders give every slice the same SOP Instance UID. Each then gets one of its own, from its place. */
function partReusedUids(slices: SourceSlice[], key: Uint8Array): void {
  const placeOf = ({ header }: SourceSlice): string => `${header.plane?.position.join()} ${header.acquisitionNumber}`;
  for (const [uid, same] of groupBy(slices, ({ filedUid }) => filedUid)) {
    if (new Set(same.map(placeOf)).size < REUSED_FROM) continue;
    for (const slice of same)
      (slice.source as SpooledSource).filedUid = slice.filedUid = remapUid(key, `${uid} at ${placeOf(slice)}`);
  }
}

function noteOtherNames(spooled: SourceSlice[], { key, filed }: SeriesSources): void {
  for (const [name, slices] of groupBy(spooled, ({ header }) => header.patient.name)) {
    const others = filed.filter(
      ({ patient, initials, hashedName }) =>
        initials && isOtherName(key, patient.ipp, name, [{ initials, hashedName }]),
    );
    for (const slice of slices) slice.renamedSince = others;
  }
}

export async function readSlices(series: SeriesSources): Promise<SeriesSlices> {
  remembered.clear();
  const [spooled, filed, unreadable]: [SourceSlice[], SourceSlice[], number[]] = [[], [], []];
  for (const source of series.spooled) {
    try {
      const header = headerOf(await readSource(source));
      spooled.push({
        path: source.path,
        header,
        source,
        filedUid: remapUid(series.key, header.sopInstanceUid || source.path),
      });
    } catch (error) {
      if (!isLost(error)) throw error;
      unreadable.push(source.instanceId);
    }
  }
  partReusedUids(spooled, series.key);
  noteOtherNames(spooled, series);

  // Filed copies have to name their frame of reference and kernel as the originals do, or the two would never stack.
  const originals = [...new Set(spooled.map(({ header }) => header.frameOfReferenceUid))];
  const originalOf = new Map(originals.map((uid) => [remapUid(series.key, uid), uid]));
  const kernels = [...groupBy(spooled, ({ header }) => header.kernel.join()).values()].map(
    ([one]) => one.header.kernel,
  );
  for (const filedIn of series.filed) {
    const { scan, hashedKernel } = filedIn;
    const kernel = originalKernel(
      series.key,
      { kernel: scan.kernel.split('\\').filter(Boolean), hashedKernel },
      kernels,
    );
    scan.kernel = kernel.join('\\');
    for (const index of (filedIn.folders[0] ?? []).keys()) {
      const copies = filedIn.folders.map((files) => files[index]);
      const [source, ...others] = await Promise.all(copies.map(async (copy) => copy && checked(copy)));
      if (!source || !others.every(Boolean)) continue;
      const isUnchecked = copies.some((copy) => !copy?.sha256);
      const header = headerOf(await readDicom(source.path));
      const frame = header.frameOfReferenceUid;
      header.kernel = kernel;
      header.frameOfReferenceUid = originalOf.get(frame) ?? (originals.includes('') ? '' : frame);
      filed.push({ path: source.path, header, source, filedUid: header.sopInstanceUid, filedIn, isUnchecked });
    }
  }
  return { spooled, filed, unreadable };
}
