import { items, number, text, texts, type Dataset } from './dataset.js';
import type { DicomFile } from './read.js';
import { Tags } from './tags.js';

export interface ListedSeries {
  seriesUid: string;
  /** `file` is relative to the DICOMDIR's folder, with forward slashes. */
  objects: { file: string; sopUid: string }[];
}

const typeOf = (record: Dataset): string => text(record, Tags.DirectoryRecordType).toUpperCase();
const isInUse = (record: Dataset): boolean => number(record, Tags.RecordInUseFlag) !== 0;

/** The series that a DICOMDIR lists (PS3.3 annex F). */
export function seriesListedIn({ dataset, recordOffsets = [] }: DicomFile): ListedSeries[] {
  const records = items(dataset, Tags.DirectoryRecordSequence);
  const byOffset = new Map(recordOffsets.map((offset, index) => [offset, records[index]]));

  /** Null where an offset leads to no record, as after a tool has edited the file. */
  function linkedBelow(series: Dataset): Dataset[] | null {
    const below = new Set<Dataset>();
    let offset = number(series, Tags.OffsetOfReferencedLowerLevelDirectoryEntity);
    while (offset) {
      const record = byOffset.get(offset);
      if (!record || below.has(record)) return null;
      below.add(record);
      offset = number(record, Tags.OffsetOfTheNextDirectoryRecord);
    }
    return below.size > 0 ? [...below] : null;
  }

  function following(index: number): Dataset[] {
    let end = index + 1;
    while (records[end]?.has(Tags.ReferencedFileID)) end++;
    return records.slice(index + 1, end);
  }

  return records.flatMap((record, index) => {
    if (typeOf(record) !== 'SERIES' || !isInUse(record)) return [];
    const objects = (linkedBelow(record) ?? following(index))
      .filter((below) => isInUse(below) && below.has(Tags.ReferencedFileID))
      .map((below) => ({
        file: texts(below, Tags.ReferencedFileID).join('/'),
        sopUid: text(below, Tags.ReferencedSOPInstanceUIDInFile),
      }));
    return { seriesUid: text(record, Tags.SeriesInstanceUID), objects };
  });
}
