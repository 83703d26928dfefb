import { groupBy } from '../../common/lists.js';
import { sum } from '../../common/statistics.js';
import { writeDicom, type Compression } from '../../export/dicom/dicom.js';
import { earlierCopyOf, linesThatStay, uncroppedBeside } from '../../export/earlier.js';
import { writeNifti } from '../../export/nifti/nifti.js';
import { warningOf } from '../../export/notices.js';
import { linesOf, readmeOf } from '../../export/readme.js';
import { DraftFolder } from '../../export/sinks.js';
import { writeStl } from '../../export/stl.js';
import { nameOf, stemOf, type Sink, type Subject } from '../../export/subject.js';
import { pseudonymOf } from '../../pipeline/anonymise/pseudonyms.js';
import type { OneSide } from '../../scase/matching/sides.js';
import type { Case } from '../../scase/types.js';
import { causeOf } from '../../store/errors.js';
import { fingerprintOf, readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';
import { readMarker } from '../../store/tree/marker.js';
import { folderToWrite } from '../given-paths.js';
import { prepareOut } from './out-folder.js';
import { select, type Selection } from './selection.js';
import { subjectsOf, type Shaping } from './subjects.js';

export interface ExportRequest extends Shaping, Selection {
  out: string;
  compress?: Compression;
  /** NIfTI's gzip level; 0 writes a plain .nii. */
  gzip: number;
  threshold: number;
  zip?: boolean;
  who: string;
  onProgress?: (done: number, total: number) => void;
}

export interface ExportResult {
  out: string;
  /** `path` is relative to `out`, without an ending. A series that is cropped to two shoulders has two entries. */
  series: {
    case: string;
    folder: string;
    pseudonym: string;
    path: string | null;
    crop: { side: OneSide; blanked: boolean } | null;
    warning: string | null;
    error: string | null;
  }[];
  /** The rows of a list that match no filed series. */
  missing: string[];
}

/** What is remembered of a subject once it is written, so that a large export does not hold on to its pixels. */
interface Written {
  pseudonym: string;
  scase: Case;
  name: string;
  label: string;
  side?: OneSide;
  lines: string[];
}

function write(
  subject: Subject,
  sink: Sink,
  { format, compress, gzip, threshold }: ExportRequest,
  onSlice: () => void,
): Promise<void> {
  if (format === 'dicom') return writeDicom(subject, sink, { compress, onSlice });
  return format === 'nifti'
    ? writeNifti(subject, sink, { gzip, onSlice })
    : writeStl(subject, sink, { thresholdHu: threshold, onSlice });
}

function whyNothing({ all, rows }: Selection): string {
  if (all) return 'There is no CT in the database.';
  return rows ? 'No row of the list matches a filed series.' : 'There is no CT in that case.';
}

/** A series that cannot be exported is named with its cause, and the others go on. */
export async function exportSeries(store: Store, request: ExportRequest): Promise<ExportResult> {
  const { format, who, signal, onProgress } = request;
  const { series: rows, missing } = await select(store, request);
  if (rows.length === 0) throw new Error(`${whyNothing(request)} \`shoulderdb cases\` lists what is filed.`);
  const key = await checkedKey(store);
  const out = folderToWrite(request.out);
  await prepareOut(out, { dataDir: store.dataDir, stateDir: store.stateDir });

  const draft = new DraftFolder(out);
  const series: ExportResult['series'] = [];
  const written: Written[] = [];
  const total = rows.reduce((sum, { slices }) => sum + slices, 0);
  let done = 0;
  try {
    for (const row of rows) {
      const scase = store.cases.of(row);
      const entry = {
        case: scase.id,
        folder: row.folder,
        pseudonym: pseudonymOf(key, scase),
        path: null,
        crop: null,
        warning: null,
        error: null,
      };
      let subjects: Subject[] = [];
      try {
        subjects = await subjectsOf(store, key, row, request);
        const planes = sum(subjects.map(({ scan }) => scan.planes.length));
        let count = 0;
        for (const subject of subjects) {
          await write(subject, draft, request, () => {
            signal?.throwIfAborted();
            onProgress?.(done + Math.min(row.slices, Math.round((++count * row.slices) / planes)), total);
          });
        }
        for (const subject of subjects) {
          const { pseudonym, label, crop } = subject;
          const leftOver = crop ? await uncroppedBeside(out, pseudonym, request.zip ?? false) : null;
          series.push({
            ...entry,
            path: stemOf(subject),
            crop: crop ? { side: crop.side, blanked: crop.isBlanked } : null,
            warning: [warningOf(subject), leftOver].filter(Boolean).join(' ') || null,
          });
          written.push({
            pseudonym,
            scase,
            name: nameOf(subject),
            label,
            side: crop?.side,
            lines: [...linesOf(subject), ...(leftOver && !request.zip ? [leftOver] : [])],
          });
        }
      } catch (error) {
        if (signal?.aborted) throw new Error('The export was interrupted, and nothing was written.', { cause: error });
        for (const subject of subjects) await draft.drop(stemOf(subject));
        const earlier = await earlierCopyOf(out, entry.pseudonym, row.label);
        series.push({ ...entry, error: [causeOf(error), earlier].filter(Boolean).join(' ') });
      }
      done += row.slices;
    }
    for (const [pseudonym, subjects] of groupBy(written, (subject) => subject.pseudonym)) {
      if (format === 'dicom') {
        const names = subjects.map(({ name }) => name);
        const earlier = request.zip ? [] : await linesThatStay(out, pseudonym, names);
        const lines = [...earlier, ...subjects.flatMap((subject) => subject.lines)];
        await draft.write(`${pseudonym}/readme.txt`, [readmeOf(pseudonym, subjects[0].scase, lines)]);
      }
      store.audit.record(who, 'exported', {
        case: subjects[0].scase.id,
        labels: [...new Set(subjects.map(({ label }) => label))],
        format,
        pseudonym,
        ...(request.crop && { crop: request.crop, boxes: subjects.map(({ label, side }) => `${label}-${side}`) }),
        ...(request.despiteDrawn && { despiteDrawn: true }),
      });
    }
    if (written.length > 0) await (request.zip ? draft.pack() : draft.publish());
  } finally {
    await draft.discard();
  }
  return { out, series, missing };
}

/** Under another key, a case would get another pseudonym and other dates than in earlier exports. */
async function checkedKey({ stateDir, dataDir }: Store): Promise<Uint8Array> {
  const [key, marker] = [await readKey(stateDir), await readMarker(dataDir)];
  if (!marker) throw new Error('dataDir holds no tree. Mount the share, or correct dataDir.');
  if (key && fingerprintOf(key) === marker.keyFingerprint) return key;
  throw new Error(
    "The secret key in stateDir is not this tree's, so pseudonyms would change. Restore secret.key from a backup.",
  );
}
