import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { groupBy } from '../../common/lists.js';
import { isEnhancedCt } from '../../dicom/enhanced.js';
import { NotDicomError } from '../../dicom/error.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { SopClass } from '../../dicom/uids.js';
import { Unpacker } from '../../import/unpacker.js';
import { droppedFrom, type Dropped } from '../../pipeline/anonymise/dropped.js';
import { inspectSeries, type Inspection as Inspected, type SeriesFile } from '../../pipeline/inspect.js';
import { createPipelineWorker } from '../../pipeline/worker.js';
import { causeOf } from '../../store/errors.js';
import { keepWordsOf } from '../config/keep-words.js';
import type { Config } from '../config/schema.js';
import { UsageError } from '../errors.js';
import { folderToWrite, requireSources } from '../given-paths.js';

export interface Inspection extends Omit<Inspected, 'preview'> {
  /** The file that the preview was written to. */
  preview?: string;
  /** The words that filing would take out of its first image's text. */
  dropped: Dropped[];
}

export interface InspectResult {
  stacks: Inspection[];
  /** DICOM files that are damaged. Other files are passed over. */
  unreadable: { path: string; cause: string }[];
}

/** The DICOM files under some paths and in their zips, by series. Files that are not DICOM are passed over. */
export async function seriesUnder(
  unpacker: Unpacker,
  roots: string[],
  onUnreadable: (path: string, error: unknown) => void,
  onFile?: () => void,
): Promise<SeriesFile[][]> {
  const files: (SeriesFile & { series: string })[] = [];
  for (const root of roots) {
    for await (const path of unpacker.filesUnder(root, onUnreadable)) {
      onFile?.();
      try {
        const { patient, studyUid, seriesUid, sopClassUid } = headerOf(await readDicom(path));
        const series = JSON.stringify([patient.id, studyUid, seriesUid]);
        // A DICOMDIR is DICOM, but no part of any series.
        if ((seriesUid || sopClassUid) && sopClassUid !== SopClass.MediaStorageDirectory)
          files.push({ path, enhanced: isEnhancedCt(sopClassUid), series });
      } catch (error) {
        if (!(error instanceof NotDicomError)) onUnreadable(path, error);
      }
    }
  }
  return [...groupBy(files, ({ series }) => series).values()];
}

export async function inspect(
  config: Config,
  roots: string[],
  previewFolder?: string,
  signal?: AbortSignal,
): Promise<InspectResult> {
  requireSources(roots);
  if (previewFolder) {
    await mkdir(folderToWrite(previewFolder), { recursive: true }).catch((error: unknown) => {
      throw new UsageError(`${previewFolder} cannot be made: ${causeOf(error)}. Give --preview another folder.`);
    });
  }

  const result: InspectResult = { stacks: [], unreadable: [] };
  const { intake, kernels } = config;
  const keepWords = keepWordsOf(config);
  const worker = createPipelineWorker();
  const unpacker = new Unpacker(signal);
  try {
    const found = await seriesUnder(unpacker, roots, (file, error) =>
      result.unreadable.push({ path: unpacker.nameOf(file), cause: causeOf(error) }),
    );
    for (const series of found) {
      signal?.throwIfAborted();
      for (const { preview, ...inspected } of await inspectSeries({ worker, intake, kernels, keepWords }, series)) {
        const dropped = droppedFrom(await readDicom(inspected.path), keepWords);
        const stack = { ...inspected, path: unpacker.nameOf(inspected.path), dropped };
        const file = preview && previewFolder && join(previewFolder, `stack-${result.stacks.length + 1}.png`);
        if (file) await writeFile(file, preview);
        result.stacks.push(file ? { ...stack, preview: file } : stack);
      }
    }
  } catch (error) {
    throw signal?.aborted ? new Error('The inspection was interrupted.') : error;
  } finally {
    await worker.close();
    await unpacker.close();
  }
  return result;
}
