import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { FilingRecord, Findings, SeriesClass } from '../../scase/types.js';
import { namesIn } from './survey.js';

export const SERIES_FILE = 'series.json';
export const SERIES_VERSION = 1;
export const DICOM_FOLDER = 'dicom';

export interface FiledSlice {
  name: string;
  sha256: string;
}

/** The content of series.json. */
export interface SeriesFile extends FilingRecord {
  version: number;
  case: string;
  label: string;
  class: SeriesClass;
  findings: Findings;
  /** What held the series before an operator accepted it. */
  acceptedDespite: string | null;
  /** What makes it a computed copy, in words. Older files lack this and `remarks`. */
  derivation?: string[];
  /** All that the node says of it on its readme line. */
  remarks?: string[];
  note: string;
  studyInstanceUid: string;
  seriesInstanceUid: string;
  /** Shared by the two CT folders of a stack that was filed in a case for each side. */
  stack: string;
  date: string;
  lossy: boolean;
  geometry: object;
  files: FiledSlice[];
  /** For each file, the checksums of its place and its values, by which a repair is checked. Older files lack them. */
  marks?: string[];
}

export const decisionIn = ({ filedAt, decidedBy, checkedBy, verdict }: FilingRecord): FilingRecord => ({
  ...{ filedAt, decidedBy },
  ...(checkedBy && { checkedBy, verdict }),
});

export class DamagedSeriesFile extends Error {}

export async function readSeriesFile(ctFolder: string): Promise<SeriesFile> {
  const content = await readFile(path.join(ctFolder, SERIES_FILE), 'utf8');
  let parsed: SeriesFile;
  try {
    parsed = JSON.parse(content.trim()) as SeriesFile;
  } catch {
    throw new DamagedSeriesFile(`${SERIES_FILE} of the filed series is damaged`);
  }
  if (parsed.version > SERIES_VERSION) throw new Error(`${SERIES_FILE} of the filed series is from a later shoulderdb`);
  return parsed;
}

/** What file managers leave behind is no one's work. */
export const LITTER = /^(\.DS_Store|Thumbs\.db|desktop\.ini|\._.*)$/i;

/** The entries of a CT folder's `dicom` that the node did not write. */
export async function strangersIn(ctFolder: string, files: { name: string }[]): Promise<string[]> {
  const ours = new Set(files.map(({ name }) => name));
  return (await namesIn(path.join(ctFolder, DICOM_FOLDER))).filter((name) => !ours.has(name));
}

/** What people have put in a CT folder, by its path there. */
export async function peoplesWorkIn(ctFolder: string, slices: { name: string }[]): Promise<string[]> {
  const beside = (await namesIn(ctFolder)).filter(
    (name) => name !== DICOM_FOLDER && name !== SERIES_FILE && !LITTER.test(name),
  );
  const among = (await strangersIn(ctFolder, slices)).filter((name) => !LITTER.test(name));
  return [...beside, ...among.map((name) => `${DICOM_FOLDER}/${name}`)];
}

/** Whether drawn text was found in the series of a filed slice. Its header has lost the signs that led to that. */
export const hasDrawnOnRecord = (slice: string): Promise<boolean> =>
  readSeriesFile(path.dirname(path.dirname(slice))).then(
    ({ findings }) => findings.anatomy.drawn !== undefined,
    () => false,
  );
