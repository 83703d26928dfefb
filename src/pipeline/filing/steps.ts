import path from 'node:path';
import { ctFolderName } from '../../scase/names.js';
import { noteIn, readmeLine } from '../../scase/readme.js';
import { bracketed } from '../../scase/remarks.js';
import { readReadme } from '../../store/tree/listing.js';
import {
  DICOM_FOLDER,
  SERIES_FILE,
  strangersIn,
  type FiledSlice,
  type SeriesFile,
} from '../../store/tree/series-file.js';
import type { Step } from '../../store/tree/steps.js';
import type { Target } from './targets.js';

/** Exchanges a CT folder's `dicom` for a stage's. What people have put in it comes along. */
export function exchangeSteps(place: string, stage: string, strangers: string[], files: FiledSlice[]): Step[] {
  if (files.some(({ name }) => strangers.includes(name))) {
    throw new Error('someone has put a file in its dicom folder under a name that a slice needs');
  }
  const [live, staged] = [`${place}/${DICOM_FOLDER}`, `${stage}/${DICOM_FOLDER}`];
  return [
    ...strangers.map((name): Step => ({ kind: 'move', from: `${live}/${name}`, to: `${staged}/${name}` })),
    { kind: 'move', from: live, to: `${stage}/replaced`, ifThere: true },
    { kind: 'move', from: staged, to: live },
  ];
}

export function replaceSeriesFile(place: string, stage: string): Step[] {
  return [
    { kind: 'move', from: `${place}/${SERIES_FILE}`, to: `${stage}/replaced.json`, ifThere: true },
    { kind: 'move', from: `${stage}/${SERIES_FILE}`, to: `${place}/${SERIES_FILE}`, overwrite: true },
  ];
}

/** Unless a merge brings a new note, the line keeps the one that it has, which people may have edited. */
async function noteFor({ copy }: Target, file: SeriesFile): Promise<string> {
  const readme = copy && file.note === (copy.file?.note ?? '') ? await readReadme(path.dirname(copy.folder)) : null;
  return (copy && readme && noteIn(readme, copy.row.folder, copy.file?.remarks ?? file.remarks)) || file.note;
}

/** The edits that put a finished stage in its place. */
export async function stepsFor(target: Target, stage: string, file: SeriesFile, pixelSpacing: number): Promise<Step[]> {
  const { scase, copy, seriesClass } = target;
  const folder = ctFolderName(scase, target.label);
  const place = `${scase.path}/${folder}`;
  const slices = file.files.length;
  const { remarks = [] } = file;
  const line = readmeLine({ folder, seriesClass, pixelSpacing, slices, remarks, note: await noteFor(target, file) });
  if (!copy?.exists) {
    return [
      { kind: 'use-number', group: scase.group, number: scase.number },
      { kind: 'move', from: stage, to: place },
      { kind: 'readme-line', scase, folder, line, formerFolder: copy?.row.folder },
    ];
  }

  const formerFolder = copy.row.folder;
  const saysTheSame =
    (copy.row.scan.pixelSpacing ?? pixelSpacing) === pixelSpacing &&
    file.note === copy.file?.note &&
    bracketed(remarks) === bracketed(copy.file.remarks ?? []);
  const renaming: Step[] =
    folder === formerFolder ? [] : [{ kind: 'move', from: `${scase.path}/${formerFolder}`, to: place }];
  return [
    ...renaming,
    ...exchangeSteps(place, stage, await strangersIn(copy.folder, copy.slices), file.files),
    ...replaceSeriesFile(place, stage),
    folder === formerFolder && saysTheSame
      ? { kind: 'readme-count', scase, folder, slices }
      : { kind: 'readme-line', scase, folder, line, formerFolder },
  ];
}
