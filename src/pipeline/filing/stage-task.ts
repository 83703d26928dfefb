import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { text } from '../../dicom/dataset.js';
import { datasetOf } from '../../dicom/dictionary.js';
import type { Header } from '../../dicom/header.js';
import { readPixels } from '../../dicom/pixels.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { Tags } from '../../dicom/tags.js';
import { encodeFile } from '../../dicom/write.js';
import { filedPatientName, sliceFileName } from '../../scase/names.js';
import type { Case, Kernel } from '../../scase/types.js';
import { errorCode } from '../../store/errors.js';
import { DICOM_FOLDER, type FiledSlice } from '../../store/tree/series-file.js';
import { checksumOf, stageSlice } from '../../store/tree/staging.js';
import { anonymise } from '../anonymise/anonymise.js';
import { put } from '../anonymise/ct-image.js';
import { identifiersOf } from '../anonymise/identifiers.js';
import { cleanNote } from '../anonymise/note.js';
import type { Ruling } from '../classify/derivation.js';
import { markOf } from '../survey/marks.js';
import { isSpooled, readSource, type Source } from '../survey/sources.js';
import { renamedFile } from './rename.js';

/** Slices under way at once, so that decoding goes on while the disk syncs. */
const LANES = 12;

export interface StageTask {
  key: Uint8Array;
  sources: Source[];
  scase: Case;
  kernel: Kernel | null;
  stageFolder: string;
  note: string;
  /** As the index has it, for slices that came with a series UID each. */
  seriesUid?: string;
  ruling?: Ruling;
  keepWords?: string[];
}

/** A file that people filed is not decoded, and so has no mark. */
type Staged = FiledSlice & { mark?: string };

async function stageOne(task: StageTask, source: Source, name: string): Promise<Staged> {
  const patientName = filedPatientName(task.scase, task.kernel);
  const file = await readSource(source).catch((cause: unknown) => {
    if (isSpooled(source) || errorCode(cause) !== 'ENOENT') throw cause;
    throw new Error('one of its filed images is missing. Put it back, or have the series sent again', { cause });
  });
  if (!isSpooled(source) && text(file.dataset, Tags.PatientName) === patientName) {
    // It keeps its checksum, so that a file that was changed in the tree is not made to look sound.
    await stageSlice(task.stageFolder, name, [await readFile(source.path)]);
    return {
      name,
      sha256: source.sha256,
      mark: source.sha256 ? markOf(headerOf(file), await readPixels(file)) : undefined,
    };
  }
  if (!isSpooled(source) && !source.sha256) {
    return stageSlice(task.stageFolder, name, await renamedFile(file, patientName, task.scase.ipp));
  }
  if (!isSpooled(source) && source.sha256 !== checksumOf(await readFile(source.path))) {
    throw new Error(
      'one of its filed images has changed since it was filed. Run `shoulderdb verify`, and restore that file',
    );
  }
  const dataset = isSpooled(source)
    ? anonymise(file, { ...task, patientName, patientId: task.scase.ipp })
    : new Map([...file.dataset, ...datasetOf({ PatientName: patientName, PatientID: task.scase.ipp })]);
  if (task.seriesUid && text(file.dataset, Tags.SeriesInstanceUID))
    put(dataset, Tags.SeriesInstanceUID, [task.seriesUid]);
  if (isSpooled(source) && source.filedUid) put(dataset, Tags.SOPInstanceUID, [source.filedUid]);
  const pixels = await readPixels(file);
  return {
    ...(await stageSlice(task.stageFolder, name, encodeFile(dataset, pixels))),
    mark: markOf(headerOf(file), pixels),
  };
}

/** Writes a stack's de-identified, uncompressed files into a stage, and cleans the note that goes with them. */
export async function stage(
  task: StageTask,
): Promise<{ files: FiledSlice[]; marks: string[]; note: string; header: Header }> {
  const files: Staged[] = [];
  const queue = [...task.sources.entries()].reverse();
  const lane = async (): Promise<void> => {
    try {
      for (let next = queue.pop(); next; next = queue.pop()) {
        const [index, source] = next;
        files[index] = await stageOne(task, source, sliceFileName(task.scase, task.kernel, index + 1));
      }
    } finally {
      queue.length = 0;
    }
  };
  const lanes = await Promise.allSettled(Array.from({ length: LANES }, lane));
  for (const result of lanes) if (result.status === 'rejected') throw result.reason;

  const original = task.sources.find(isSpooled);
  const { note } = cleanNote(task.note, original && identifiersOf(await readSource(original)));
  // Read from the copy, so that series.json can say nothing that de-identification took out.
  const first = path.join(task.stageFolder, DICOM_FOLDER, sliceFileName(task.scase, task.kernel, 1));
  return {
    files: files.map(({ name, sha256 }) => ({ name, sha256 })),
    marks: files.flatMap(({ mark }) => mark ?? []),
    note,
    header: headerOf(await readDicom(first)),
  };
}
