import { existsSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { faultOfPath, liesIn } from '../../common/paths.js';
import { DicomError } from '../../dicom/error.js';
import { markOddities } from '../../export/report/oddities.js';
import { pageOf } from '../../export/report/page.js';
import { seriesCsv, unreadableCsv } from '../../export/report/tables.js';
import { Unpacker } from '../../import/unpacker.js';
import { createPipelineWorker } from '../../pipeline/worker.js';
import { parseCaseFolder, parseCaseId, parseCtFolder } from '../../scase/names.js';
import { sliceFilesOf } from '../../store/tree/listing.js';
import { readMarker } from '../../store/tree/marker.js';
import { findFiled } from '../browse/filed.js';
import type { Config } from '../config/schema.js';
import { NotFoundError, UsageError } from '../errors.js';
import { folderToWrite } from '../given-paths.js';
import { seriesUnder } from '../inspect/inspect.js';
import { withStore } from '../with-store.js';
import { prepareOut } from './out-folder.js';
import { Survey, type Place } from './report-survey.js';

export interface ReportRequest {
  /** A folder of DICOM, a zip, an SCase ID or a CT folder; the whole tree without it. */
  path?: string;
  out: string;
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

export interface ReportResult {
  files: string[];
  series: { number: number; path: string; label: string; duplicates: number[]; odd: string[] }[];
  unreadable: { path: string; cause: string }[];
}

/** The CT folders that `named` stands for, or null where it is to be read as a plain folder. */
async function filedPlaces(config: Config, named?: string): Promise<Required<Place>[] | null> {
  const { dataDir } = config;
  const isThere = named !== undefined && existsSync(named);
  if (isThere && !liesIn(named, dataDir)) return null;
  const name = path.basename(named ?? '');
  if (
    named !== undefined &&
    !isThere &&
    !(parseCaseId(name.toUpperCase()) ?? parseCaseFolder(name) ?? parseCtFolder(name))
  ) {
    throw new UsageError(
      `${named} ${faultOfPath(named) ?? 'does not exist. Give a folder of DICOM, a zip, an SCase ID or a CT folder'}.`,
    );
  }
  if (!(await readMarker(dataDir))) {
    if (isThere) return null;
    throw new UsageError(
      `${dataDir} holds no tree. Give a folder of DICOM, correct dataDir, or run \`shoulderdb adopt\`.`,
    );
  }
  return withStore(config, (store) => {
    const { cases } = store;
    try {
      const filed = named === undefined || (isThere && liesIn(dataDir, named)) ? null : findFiled(store, named);
      const rows = filed?.row
        ? [filed.row]
        : (filed ? [filed.scase] : cases.all()).flatMap(({ id }) => cases.seriesOfCase(id));
      return rows.map((row) => ({ row, root: path.join(dataDir, cases.of(row).path, row.folder) }));
    } catch (error) {
      if (isThere && error instanceof NotFoundError) return null;
      throw error;
    }
  });
}

export async function report(config: Config, request: ReportRequest): Promise<ReportResult> {
  const { path: named, signal, onProgress } = request;
  const places = await filedPlaces(config, named);
  const out = folderToWrite(request.out);
  await prepareOut(out, { dataDir: config.dataDir, stateDir: config.stateDir, ...(!places && { [named!]: named! }) });

  let [done, total] = [0, places?.reduce((sum, { row }) => sum + row.slices, 0) ?? 0];
  const advance = (slices: number, found = 0): void => {
    signal?.throwIfAborted();
    [done, total] = [done + slices, Math.max(total + found, done + slices)];
    onProgress?.(done, total);
  };
  const worker = createPipelineWorker();
  const unpacker = new Unpacker(signal);
  const survey = new Survey(config, worker, unpacker, () => advance(1), signal);
  try {
    for (const place of places ?? []) {
      const files = (await sliceFilesOf(place.root)).map((file) => ({ path: file, enhanced: false }));
      if (files.length === 0) survey.fail(place, place.root, new DicomError('The CT folder is missing or empty'));
      await survey.add(place, files);
    }
    if (!places) {
      const root = statSync(named!).isDirectory() ? named! : path.dirname(named!);
      const found = await seriesUnder(
        unpacker,
        [named!],
        (file, error) => survey.fail({ root }, file, error),
        () => advance(0, 1),
      );
      for (const files of found) await survey.add({ root }, files);
    }
  } catch (error) {
    throw signal?.aborted ? new Error('The report was interrupted, and nothing was written.') : error;
  } finally {
    await worker.close();
    await unpacker.close();
  }

  const { entries, unreadable } = survey;
  if (entries.length + unreadable.length === 0)
    throw new Error(`No DICOM series was found in ${named ?? 'the tree'}. Check the path.`);
  markOddities(entries);
  const contents = {
    'report.html': pageOf(entries, unreadable),
    'series.csv': seriesCsv(entries),
    'unreadable.csv': unreadableCsv(unreadable),
  };
  for (const [name, content] of Object.entries(contents)) await writeFile(path.join(out, name), content);
  return {
    files: Object.keys(contents).map((name) => path.join(out, name)),
    series: entries.map(({ number, path, label, duplicates, marks }) => ({
      number,
      path,
      label,
      duplicates,
      odd: marks.map(({ text }) => text),
    })),
    unreadable: unreadable.map(({ path, cause }) => ({ path, cause })),
  };
}
