import path from 'node:path';
import { dot, normalOf, subtract } from '../../dicom/geometry.js';
import type { Header } from '../../dicom/header.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { remapUid } from '../../dicom/remap-uid.js';
import { initialsInFileName, isFolderOf } from '../../scase/names.js';
import { classOfLabel, type ReadmeLine } from '../../scase/old-forms.js';
import { causeOf, errorCode } from '../../store/errors.js';
import type { SeriesEntry } from '../../store/index/cases.js';
import { scanFactsOf, type ScanFacts } from '../../store/index/scan-facts.js';
import { sliceFilesOf, type CaseFolder, type CtFolder } from '../../store/tree/listing.js';
import { decisionIn, readSeriesFile, type SeriesFile } from '../../store/tree/series-file.js';
import type { Writing } from '../context.js';
import type { Note } from './oddity.js';

/** A CT folder as it stands, and what its files say of the patient. */
export interface FoundSeries {
  entry: SeriesEntry;
  ipp: string;
  sex: string;
  initials: string;
}

const NO_SCAN: ScanFacts = {
  ...{ manufacturer: '', model: '', kernel: '', studyDate: '', acquisitionDate: '' },
  ...{ kvp: null, pixelSpacing: null, sliceThickness: null, stepMm: null },
};
const NO_REAL_NAME = /^([PN]\d|anonym|[\s^]*$)/i;

/** Two neighbours give the step; the last shows whether the folder ends in the series that it began with. */
async function sampleHeaders(files: string[], note: Note): Promise<Header[]> {
  const sample = new Set([...files.slice(0, 2), ...files.slice(-1)]);
  const headers: Header[] = [];
  let cause = '';
  for (const file of sample) {
    try {
      headers.push(headerOf(await readDicom(file)));
    } catch (error) {
      cause = causeOf(error).replace(/\.$/, '');
    }
  }
  if (cause)
    note('unreadable', `${sample.size - headers.length} of ${sample.size} files tried cannot be read: ${cause}.`);
  return headers;
}

function stepBetween([first, second]: Header[]): number | null {
  if (!first?.plane || !second?.plane) return null;
  const step = Math.abs(dot(normalOf(first.plane), subtract(second.plane.position, first.plane.position)));
  return Number(step.toFixed(3));
}

function checkHeaders(headers: Header[], scase: CaseFolder, note: Note): void {
  const patients = headers.map(({ patient }) => patient);
  if (patients.some(({ birthDate }) => birthDate)) note('birth-date', 'The files still hold a birth date.');
  if (patients.some(({ name }) => !NO_REAL_NAME.test(name)))
    note('name', "The files may still hold the patient's name.");
  if (patients.some(({ id }) => id && !isFolderOf(scase, id))) {
    note('other-ipp', "The files' PatientID is not the IPP in the case folder's name.");
  }
  if (new Set(headers.map(({ seriesUid }) => seriesUid)).size > 1) {
    note('mixed-series', 'The files are of more than one series; the first is indexed.');
  }
}

async function seriesFileIn(ctFolder: string, note: Note): Promise<SeriesFile | 'none' | 'damaged'> {
  try {
    const file = await readSeriesFile(ctFolder);
    if (file.seriesInstanceUid && file.studyInstanceUid && file.class && Array.isArray(file.files)) return file;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return 'none';
  }
  note('unreadable', 'series.json cannot be read, so the series is indexed without checksums.');
  return 'damaged';
}

/** Null for a folder without slices. */
export async function readSeries(
  { store, tree }: Writing,
  scase: CaseFolder,
  { folder, label }: CtFolder,
  line: ReadmeLine | undefined,
  note: Note,
): Promise<FoundSeries | null> {
  const ctFolder = path.join(store.dataDir, scase.path, folder);
  const files = await sliceFilesOf(ctFolder);
  if (!files[0]) {
    note('unreadable', 'The CT folder holds no slices.');
    return null;
  }
  const headers = await sampleHeaders(files, note);
  checkHeaders(headers, scase, note);
  const found = await seriesFileIn(ctFolder, note);
  const file = typeof found === 'string' ? null : found;

  const seriesClass = file?.label === label ? file.class : classOfLabel(label, line);
  if (!seriesClass) note('unknown-class', 'Neither the label nor the readme says what this series is.');
  if (!line) note('readme', 'The readme has no line for this CT folder.');
  else if (line.slices !== null && line.slices !== files.length) {
    note('readme', `The readme says ${line.slices} slices, and the folder holds ${files.length}.`);
  }

  const [header] = headers;
  // Files that the node wrote have remapped UIDs already.
  const indexed = (uid = ''): string => (uid && found === 'none' ? remapUid(tree.key, uid) : uid);
  const entry = {
    ...{ caseId: scase.id, folder, label, seriesClass, adopted: !file, fingerprint: '' },
    ...(Array.isArray(file?.marks) && { marks: file.marks }),
    ...(file && { decision: decisionIn(file) }),
    studyUid: file?.studyInstanceUid ?? indexed(header?.studyUid),
    seriesUid: file?.seriesInstanceUid ?? indexed(header?.seriesUid),
    slices: (file?.files ?? files).length,
    date: header ? header.acquisitionDate || header.studyDate : (file?.date ?? ''),
    scan: header ? scanFactsOf(header, stepBetween(headers)) : NO_SCAN,
  };
  const { id: ipp = '', sex = '' } = header?.patient ?? {};
  return { entry, ipp, sex, initials: initialsInFileName(files[0]) };
}
