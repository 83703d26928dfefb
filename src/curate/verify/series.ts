import path from 'node:path';
import { describeClass } from '../../scase/labels.js';
import type { SeriesClass } from '../../scase/types.js';
import { unlessMissing } from '../../store/durable.js';
import { causeOf } from '../../store/errors.js';
import type { SeriesRow } from '../../store/index/cases.js';
import { sliceFilesOf } from '../../store/tree/listing.js';
import { DICOM_FOLDER, LITTER, readSeriesFile, SERIES_FILE, strangersIn } from '../../store/tree/series-file.js';
import type { Checksums } from './checksums.js';
import { disagreements, fault, type Fault } from './fault.js';

const inWords = (seriesClass: SeriesClass): string => `${describeClass(seriesClass)} (${seriesClass.stage})`;

async function checkAdopted(dataDir: string, folder: string, { slices }: SeriesRow): Promise<Fault[]> {
  const { length } = await sliceFilesOf(path.join(dataDir, folder));
  if (length === slices) return [];
  return [
    fault(length < slices ? 'missing' : 'stray', folder, `It has ${length} slices, but was adopted with ${slices}.`),
  ];
}

/** `folder` is the CT folder, relative to dataDir. */
export async function checkSeries(dataDir: string, folder: string, row: SeriesRow, sums: Checksums): Promise<Fault[]> {
  if (row.adopted) return checkAdopted(dataDir, folder, row);
  const ctFolder = path.join(dataDir, folder);
  const file = await unlessMissing(readSeriesFile(ctFolder));
  if (!file) return [fault('missing', `${folder}/${SERIES_FILE}`, 'Without it the slices cannot be checked.')];

  const faults = disagreements(folder, SERIES_FILE, {
    case: [file.case, row.caseId],
    label: [file.label, row.label],
    class: [inWords(file.class), row.seriesClass && inWords(row.seriesClass)],
    'slice count': [file.files.length, row.slices],
    'series UID': [file.seriesInstanceUid, row.seriesUid],
    'study UID': [file.studyInstanceUid, row.studyUid],
  });
  const at = (name: string): string => `${folder}/${DICOM_FOLDER}/${name}`;
  for (const { name, sha256 } of file.files) {
    try {
      const sum = await unlessMissing(sums.of(path.join(dataDir, at(name))));
      if (sum === null) faults.push(fault('missing', at(name), 'This slice was filed, and is gone.'));
      else if (sum !== sha256)
        faults.push(fault('changed', at(name), 'Its checksum is not the one it was filed with.'));
    } catch (error) {
      faults.push(fault('unreadable', at(name), causeOf(error)));
    }
  }
  const strays = (await strangersIn(ctFolder, file.files)).filter((name) => !LITTER.test(name));
  return [...faults, ...strays.map((name) => fault('stray', at(name), `${SERIES_FILE} does not list it.`))];
}
