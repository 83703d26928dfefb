import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { importPaths } from '../../src/app/import/import.js';
import { ctImage } from '../../src/demo/ct-image.js';
import type { Attributes } from '../../src/dicom/dictionary.js';
import { distance } from '../../src/dicom/geometry.js';
import { randomUid } from '../../src/dicom/uids.js';
import { encodeFile } from '../../src/dicom/write.js';
import type { Scan } from '../../src/imaging/volume/scan.js';
import type { PipelineWorker } from '../../src/pipeline/worker.js';
import { Store } from '../../src/store/store.js';
import { loadScan } from '../support/real-ct.js';
import { described, type Trial } from './trial.js';

export interface Result {
  /** A series that is set aside counts as held. */
  outcome: 'right' | 'held' | 'wrong';
  /** The filing, or why there was none. */
  said: string;
}

const PATIENT = { PatientID: '700100', PatientName: 'Jeudessai^Tiphaine', StudyDate: '20240312' };
const INTAKE = { group: 'P', settleSeconds: 0, review: 'unsure', minSlices: 30, keepDays: 30, undoDays: 0 } as const;
const quiet = (): void => undefined;

async function writeScan(folder: string, scan: Scan, attributes: Attributes): Promise<string> {
  const seriesUid = randomUid();
  const { rows, columns, planes } = scan;
  const figures = (values: number[]): number[] => values.map((value) => Number(value.toFixed(6)));
  for (const [index, { position, rowDirection, columnDirection, spacing }] of planes.entries()) {
    const dataset = ctImage({
      ...{
        ...PATIENT,
        ...attributes,
        SeriesInstanceUID: seriesUid,
        InstanceNumber: index + 1,
        Rows: rows,
        Columns: columns,
      },
      ImagePositionPatient: figures(position),
      ImageOrientationPatient: figures([...rowDirection, ...columnDirection]),
      PixelSpacing: figures(spacing),
      SliceThickness: figures([distance(planes[0].position, planes[1].position)]),
    });
    writeFileSync(
      path.join(folder, `${seriesUid}.${index}.dcm`),
      Buffer.concat(encodeFile(dataset, await scan.read(index))),
    );
  }
  return seriesUid;
}

let companion: Promise<Scan> | undefined;

/** Writes a trial as DICOM, imports it into an empty database, and sees what became of it. */
export async function importTrial(
  trial: Pick<Trial, 'scan' | 'attributes' | 'right' | 'besideShoulder'>,
  worker: PipelineWorker,
): Promise<Result> {
  const root = mkdtempSync(path.join(tmpdir(), 'shoulderdb-bench-'));
  const [scans, store] = [path.join(root, 'scans'), new Store(path.join(root, 'state'), path.join(root, 'data'))];
  try {
    mkdirSync(scans);
    const study = { StudyInstanceUID: randomUid(), StudyDescription: trial.attributes.StudyDescription };
    if (trial.besideShoulder) {
      await writeScan(scans, await (companion ??= loadScan('shoulder-left')), {
        ...described('', 'EPAULE G'),
        ...study,
      });
    }
    const uid = await writeScan(scans, trial.scan, { ...trial.attributes, ...study });
    const node = { store, worker, intake: INTAKE, kernels: {}, log: { info: quiet, warn: quiet, error: quiet } };
    const watch = { signal: new AbortController().signal, onProgress: quiet };
    const { series, problems } = await importPaths(node, { paths: [scans], wish: {}, who: 'bench' }, watch);
    if (problems.length > 0) throw new Error(problems.join(' '));

    const { filedAs, waiting } = series.find(({ seriesUid }) => seriesUid === uid)!;
    if (filedAs.length === 0) return { outcome: 'held', said: waiting.map(({ reason }) => reason).join(' ') };
    const row = store.cases.seriesNamed(filedAs[0])!;
    const said = `${store.cases.of(row).side} ${row.label}`;
    return { outcome: trial.right.includes(said) ? 'right' : 'wrong', said };
  } finally {
    store.close();
    rmSync(root, { recursive: true });
  }
}
