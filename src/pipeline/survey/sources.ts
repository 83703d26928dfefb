import { headerOf } from '../../dicom/read-header.js';
import { readDicom, type DicomFile } from '../../dicom/read.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { remapUid } from '../anonymise/uids.js';

/** An original in the spool. */
export interface SpooledSource {
  path: string;
  instanceId: number;
  /** The held or set-aside stack that it, or the copy that it replaces, was in. */
  stackId: number | null;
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
  sources: FiledSource[];
}

/** All that there is of one series. */
export interface SeriesSources {
  key: Uint8Array;
  /** In order of arrival. */
  spooled: SpooledSource[];
  filed: FiledStack[];
}

export interface SourceSlice extends Slice {
  source: Source;
  /** The SOP Instance UID as it is, or would be, in the tree. */
  filedUid: string;
  filedIn?: FiledStack;
}

/** Enough for any usual series, and a bound on memory for the others. */
const MAX_REMEMBERED = 1500;
const remembered = new Map<string, DicomFile>();

/** A spooled file never changes, so what the survey read of it serves to classify and to file it. */
export async function readSource(source: { path: string; instanceId?: number }): Promise<DicomFile> {
  const file = remembered.get(source.path) ?? (await readDicom(source.path));
  if (source.instanceId !== undefined && remembered.size < MAX_REMEMBERED) remembered.set(source.path, file);
  return file;
}

export async function readSlices(series: SeriesSources): Promise<{ spooled: SourceSlice[]; filed: SourceSlice[] }> {
  remembered.clear();
  const spooled: SourceSlice[] = [];
  for (const source of series.spooled) {
    const header = headerOf(await readSource(source));
    const filedUid = remapUid(series.key, header.sopInstanceUid || source.path);
    spooled.push({ path: source.path, header, source, filedUid });
  }

  // Filed copies have to name their frame of reference as the originals do, or the two would never stack.
  const originals = [...new Set(spooled.map(({ header }) => header.frameOfReferenceUid))];
  const originalOf = new Map(originals.map((uid) => [remapUid(series.key, uid), uid]));
  const filed: SourceSlice[] = [];
  for (const filedIn of series.filed) {
    for (const source of filedIn.sources) {
      const header = headerOf(await readDicom(source.path));
      const frame = header.frameOfReferenceUid;
      header.frameOfReferenceUid = originalOf.get(frame) ?? (originals.includes('') ? '' : frame);
      filed.push({ path: source.path, header, source, filedUid: header.sopInstanceUid, filedIn });
    }
  }
  return { spooled, filed };
}
