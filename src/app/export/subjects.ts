// Checks that a CT folder may leave, and makes it ready to be written.
import path from 'node:path';
import { headerOf } from '../../dicom/read-header.js';
import { readDicom } from '../../dicom/read.js';
import { cropsOf, sideOfInterest } from '../../export/crop.js';
import { requireNothingDrawn } from '../../export/drawn.js';
import type { Subject } from '../../export/subject.js';
import { scanToExport } from '../../export/values.js';
import { showsPartOfHead } from '../../imaging/anatomy/face/face.js';
import { showsHead } from '../../imaging/anatomy/head.js';
import { cutScan } from '../../imaging/crop/cut.js';
import { irregularity, resampled } from '../../imaging/resample/resample.js';
import { splitStacks } from '../../imaging/stacks/split.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { AIR_HU } from '../../imaging/volume/hounsfield.js';
import { reduce } from '../../imaging/volume/reduce.js';
import { scanOf, type Scan } from '../../imaging/volume/scan.js';
import { OUTSIDE } from '../../imaging/volume/volume.js';
import { pseudonymOf } from '../../pipeline/anonymise/pseudonyms.js';
import { findGirdles, triage } from '../../pipeline/classify/classifier.js';
import { knownSideOf } from '../../scase/matching/sides.js';
import type { CaseRow, SeriesRow } from '../../store/index/cases.js';
import type { Store } from '../../store/store.js';
import { sliceFilesOf } from '../../store/tree/listing.js';

export interface Shaping {
  format: 'dicom' | 'nifti' | 'stl';
  /** Millimetres along x, y and z. */
  resample?: [number, number, number];
  crop?: 'shoulder';
  /** A person has looked, and overrules the search for drawn text. */
  despiteDrawn?: boolean;
  signal?: AbortSignal;
}

async function stackOf(store: Store, scase: CaseRow, row: SeriesRow): Promise<Subject['stack']> {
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
  return { ...stack, geometry: stack.geometry };
}

function interruptible(scan: Scan, signal: AbortSignal | undefined): Scan {
  const read = (index: number): Promise<Int16Array> => {
    signal?.throwIfAborted();
    return scan.read(index);
  };
  return { ...scan, read };
}

/** The whole series, or one subject for each shoulder that it is cropped to. */
export async function subjectsOf(store: Store, key: Uint8Array, row: SeriesRow, shaping: Shaping): Promise<Subject[]> {
  const { format, resample, despiteDrawn = false, signal } = shaping;
  const scase = store.cases.of(row);
  const stack = await stackOf(store, scase, row);
  const fault = format === 'nifti' && !resample ? irregularity(stack) : null;
  if (fault) throw new Error(`${fault} Add --resample MM to put it on a regular grid.`);
  if (!despiteDrawn) await requireNothingDrawn(stack, signal);

  const own = format === 'stl' ? scanOf(stack.slices) : await scanToExport(stack, !resample);
  const onGrid = (scan: Scan): Scan => (resample ? resampled(scan, resample) : scan);
  const shared = {
    ...{ key, scase, pseudonym: pseudonymOf(key, scase), label: row.label, seriesClass: row.seriesClass, stack },
    isResampled: resample !== undefined,
    isDrawnOverruled: despiteDrawn,
  };
  const plain = interruptible(scanOf(stack.slices), signal);
  if (!shaping.crop) return [{ ...shared, scan: onGrid(own), mayShowHead: await mayShowHead(stack, plain) }];

  const volume = await reduce(plain);
  const crops = await cropsOf(plain, volume, findGirdles(volume), sideOfInterest(knownSideOf(scase), row.seriesClass));
  const blank = own.scale ? Math.max(OUTSIDE, own.scale.empty / own.scale.step) : AIR_HU;
  // Blanking comes first, so that resampling blends nothing of the head into what is kept.
  return crops.map((crop) => ({ ...shared, crop, scan: onGrid(cutScan(own, crop.cut, blank)) }));
}

async function mayShowHead(stack: Subject['stack'], scan: Scan): Promise<boolean> {
  if (await showsHead(stack)) return true;
  const volume = await reduce(scan);
  return showsPartOfHead(volume, findGirdles(volume));
}
