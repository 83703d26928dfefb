// Goes by the tree alone: it needs no index, so it also sees what is not adopted yet, and has nothing to write.
import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import path from 'node:path';
import { causeOf } from '../../store/errors.js';
import { listCtFolders, listTree, sliceFilesOf, type CaseFolder } from '../../store/tree/listing.js';
import { MARKER_FILE } from '../../store/tree/marker.js';
import { SERIES_FILE } from '../../store/tree/series-file.js';
import { unknownDicomFolders } from '../../store/tree/unknown-dicom.js';
import { HeaderCheck } from './header.js';
import type { Leak } from './leak.js';
import { leaksInSeries } from './series.js';

export interface Finding {
  /** Relative to dataDir. */
  path: string;
  /** Null for a folder that is named as no case. */
  case: string | null;
  /** The node did not file it. */
  adopted: boolean;
  leaks: Leak[];
}

export interface PrivacyCheck {
  series: number;
  adopted: number;
  slices: number;
  /** The folders that hold something, or could not be checked. */
  findings: Finding[];
}

export interface PrivacyOptions {
  keepWords: string[];
  progress?: (done: number, total: number) => void;
}

const MISNAMED = 'It is not named <SCase>-<IPP>, and was not read. Rename it.';
const ASTRAY = "It holds DICOM and is no CT folder's `dicom`, so it was not read.";

const unchecked = (what: string): Leak[] => [{ kind: 'unchecked', what, slices: null }];
const unreadable = (error: unknown): Leak[] => unchecked(`The folder cannot be read: ${causeOf(error)}`);

interface Survey {
  series: { scase: CaseFolder; place: string }[];
  /** What lies in the tree, and is not going to be read. */
  skipped: Finding[];
}

async function surveyTree(dataDir: string): Promise<Survey> {
  const { cases, misnamed } = await listTree(dataDir);
  if (cases.length + misnamed.length === 0 && !existsSync(path.join(dataDir, MARKER_FILE)))
    throw new Error('dataDir holds no tree, so nothing was checked. Mount the share, or correct dataDir.');
  const series: Survey['series'] = [];
  const skipped = misnamed.map((path): Finding => ({ path, case: null, adopted: true, leaks: unchecked(MISNAMED) }));
  for (const scase of cases) {
    const caseFolder = path.join(dataDir, scase.path);
    const skip = (name: string, leaks: Leak[]): void =>
      void skipped.push({ path: path.posix.join(scase.path, name), case: scase.id, adopted: true, leaks });
    try {
      // A link that leads nowhere would pass for an empty case.
      await stat(caseFolder);
      for (const { folder } of await listCtFolders(caseFolder))
        series.push({ scase, place: `${scase.path}/${folder}` });
      for (const name of await unknownDicomFolders(caseFolder)) skip(name, unchecked(ASTRAY));
    } catch (error) {
      skip('.', unreadable(error));
    }
  }
  return { series, skipped };
}

/** Which CT folders still hold what the lab profile takes out. Other processes may go on filing. */
export async function checkPrivacy(dataDir: string, options: PrivacyOptions): Promise<PrivacyCheck> {
  const { keepWords, progress } = options;
  const { series, skipped } = await surveyTree(dataDir);
  const result: PrivacyCheck = { series: series.length, adopted: 0, slices: 0, findings: [] };
  for (const [done, { scase, place }] of series.entries()) {
    progress?.(done, series.length);
    const ctFolder = path.join(dataDir, place);
    const adopted = !existsSync(path.join(ctFolder, SERIES_FILE));
    let leaks: Leak[];
    try {
      const files = await sliceFilesOf(ctFolder);
      result.slices += files.length;
      leaks = await leaksInSeries(files, new HeaderCheck(scase, keepWords));
    } catch (error) {
      leaks = unreadable(error);
    }
    if (adopted) result.adopted++;
    if (leaks.length > 0) result.findings.push({ path: place, case: scase.id, adopted, leaks });
  }
  result.findings.push(...skipped);
  return result;
}
