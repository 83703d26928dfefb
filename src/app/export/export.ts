import path from 'node:path';
import { groupBy } from '../../common/lists.js';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { writeDicom, type Compression } from '../../export/dicom/dicom.js';
import { writeNifti } from '../../export/nifti/nifti.js';
import { lineOf, readmeOf } from '../../export/readme.js';
import { DraftFolder } from '../../export/sinks.js';
import { writeStl } from '../../export/stl.js';
import { stemOf, type Sink, type Subject } from '../../export/subject.js';
import { scanToExport } from '../../export/values.js';
import { showsHead } from '../../imaging/anatomy/head.js';
import { irregularity, resampled } from '../../imaging/resample/resample.js';
import { splitStacks } from '../../imaging/stacks/split.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { scanOf } from '../../imaging/volume/scan.js';
import { pseudonymOf } from '../../pipeline/anonymise/pseudonyms.js';
import { triage } from '../../pipeline/classify/classifier.js';
import { causeOf } from '../../store/errors.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import { fingerprintOf, readKey } from '../../store/key.js';
import type { Store } from '../../store/store.js';
import { sliceFilesOf } from '../../store/tree/listing.js';
import { readMarker } from '../../store/tree/marker.js';
import { findFiled } from '../browse/filed.js';
import { prepareOut } from './out-folder.js';

export interface ExportRequest {
  /** SCase IDs and CT folders. */
  names: string[];
  format: 'dicom' | 'nifti' | 'stl';
  out: string;
  /** Millimetres along x, y and z. */
  resample?: [number, number, number];
  compress?: Compression;
  /** NIfTI's gzip level; 0 writes a plain .nii. */
  gzip: number;
  threshold: number;
  zip?: boolean;
  who: string;
  signal?: AbortSignal;
  onProgress?: (done: number, total: number) => void;
}

export interface ExportResult {
  out: string;
  /** `path` is relative to `out`, without an ending. */
  series: {
    case: string;
    folder: string;
    pseudonym: string;
    path: string | null;
    warning: string | null;
    error: string | null;
  }[];
}

const FACE = 'It may cover the head. Faces are not removed, and can be rendered from CT.';

async function subjectOf(
  store: Store,
  key: Uint8Array,
  scase: CaseRow,
  row: SeriesRow,
  request: ExportRequest,
): Promise<Subject> {
  const slices: Slice[] = [];
  for (const file of await sliceFilesOf(path.join(store.dataDir, scase.path, row.folder)))
    slices.push({ path: file, header: headerOf(await readDicom(file)) });
  if (slices.length !== row.slices)
    throw new Error(`It has ${slices.length} images, and the index ${row.slices}. Run \`shoulderdb verify\`.`);
  const [stack, other] = splitStacks(slices);
  if (!stack?.geometry || other)
    throw new Error(
      'Its images are not one stack of CT slices. `shoulderdb inspect` on the folder shows what it holds.',
    );
  const { verdict, fileable, reason } = triage(stack, 0);
  if (!fileable) throw new Error(`It may not leave the lab. ${verdict === 'file' ? '' : reason}`);
  const fault = request.format === 'nifti' && !request.resample ? irregularity(stack) : null;
  if (fault) throw new Error(`${fault} Add --resample MM to put it on a regular grid.`);
  const own = request.format === 'stl' ? scanOf(stack.slices) : await scanToExport(stack, !request.resample);
  return {
    ...{ key, scase, pseudonym: pseudonymOf(key, scase), label: row.label, seriesClass: row.seriesClass },
    stack: { ...stack, geometry: stack.geometry },
    scan: request.resample ? resampled(own, request.resample) : own,
    isResampled: request.resample !== undefined,
  };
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

/** A series that cannot be exported is named with its cause, and the others go on. */
export async function exportSeries(store: Store, request: ExportRequest): Promise<ExportResult> {
  const { format, who, signal, onProgress } = request;
  const named = request.names
    .map((name) => findFiled(store, name))
    .flatMap(({ scase, row }) => (row ? [row] : store.cases.seriesOfCase(scase.id)));
  const rows = [...new Map(named.map((row) => [row.id, row])).values()];
  if (rows.length === 0) throw new Error('There is no CT in that case.');
  const key = await checkedKey(store);
  const out = path.resolve(request.out);
  await prepareOut(out, { dataDir: store.dataDir, stateDir: store.stateDir });

  const draft = new DraftFolder(out);
  const series: ExportResult['series'] = [];
  const written: { pseudonym: string; scase: CaseRow; label: string; line: string }[] = [];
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
        warning: null,
        error: null,
      };
      let subject: Subject | undefined;
      try {
        const ready = (subject = await subjectOf(store, key, scase, row, request));
        let count = 0;
        await write(ready, draft, request, () => {
          signal?.throwIfAborted();
          onProgress?.(
            done + Math.min(row.slices, Math.round((++count * row.slices) / ready.scan.planes.length)),
            total,
          );
        });
        series.push({ ...entry, path: stemOf(ready), warning: (await showsHead(ready.stack)) ? FACE : null });
        written.push({ pseudonym: ready.pseudonym, scase, label: row.label, line: lineOf(ready) });
      } catch (error) {
        if (signal?.aborted) throw new Error('The export was interrupted, and nothing was written.', { cause: error });
        if (subject) await draft.drop(stemOf(subject));
        series.push({ ...entry, error: causeOf(error) });
      }
      done += row.slices;
    }
    for (const [pseudonym, subjects] of groupBy(written, (subject) => subject.pseudonym)) {
      if (format === 'dicom')
        await draft.write(`${pseudonym}/readme.txt`, [
          readmeOf(
            pseudonym,
            subjects[0].scase,
            subjects.map(({ line }) => line),
          ),
        ]);
      store.audit.record(who, 'exported', {
        case: subjects[0].scase.id,
        labels: subjects.map(({ label }) => label),
        format,
        pseudonym,
      });
    }
    if (written.length > 0) await (request.zip ? draft.pack() : draft.publish());
  } finally {
    await draft.discard();
  }
  return { out, series };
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
