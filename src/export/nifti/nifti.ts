import { add, dot, normalOf, scale, subtract } from '../../dicom/geometry.js';
import type { Scan } from '../../imaging/volume/scan.js';
import { tagOf } from '../notices.js';
import { stemOf, type Sink, type Subject } from '../subject.js';
import { gzipped } from './gzip.js';
import { niftiHeader, type Placement } from './header.js';
import { sidecarOf } from './sidecar.js';

export interface NiftiOptions {
  /** The level; 0 writes a plain .nii. */
  gzip: number;
  onSlice: () => void;
}

/** As dcm2niix lays a volume out: the last row first, and slices along their normal. */
function layoutOf({ scan, stack }: Subject): Placement & { order: number[] } {
  const { rows, columns, planes } = scan;
  const normal = normalOf(planes[0]!);
  const depth = dot(subtract(planes.at(-1)!.position, planes[0]!.position), normal);
  const order = depth < 0 ? [...planes.keys()].reverse() : [...planes.keys()];
  const { position, rowDirection, columnDirection, spacing } = planes[order[0]!]!;
  const stepMm =
    planes.length > 1 ? Math.abs(depth) / (planes.length - 1) : Math.abs(stack.geometry.sliceThickness || 1);
  return {
    order,
    size: [columns, rows, planes.length],
    origin: add(position, scale(columnDirection, spacing[0] * (rows - 1))),
    steps: [scale(rowDirection, spacing[1]), scale(columnDirection, -spacing[0]), scale(normal, stepMm)],
  };
}

function lastRowFirst(values: Int16Array, { rows, columns }: Scan): Uint8Array {
  const flipped = new Int16Array(rows * columns);
  for (let row = 0; row < rows; row++)
    flipped.set(values.subarray(row * columns, (row + 1) * columns), (rows - 1 - row) * columns);
  return new Uint8Array(flipped.buffer);
}

/** The scan must be regular: see `irregularity`. */
export async function writeNifti(subject: Subject, sink: Sink, { gzip, onSlice }: NiftiOptions): Promise<void> {
  const [stem, layout] = [stemOf(subject), layoutOf(subject)];
  async function* blocks(): AsyncGenerator<Uint8Array> {
    yield niftiHeader(layout, subject.scan.scale?.step, tagOf(subject));
    for (const index of layout.order) {
      yield lastRowFirst(await subject.scan.read(index), subject.scan);
      onSlice();
    }
  }
  await (gzip === 0 ? sink.write(`${stem}.nii`, blocks()) : sink.write(`${stem}.nii.gz`, gzipped(blocks(), gzip)));
  await sink.write(`${stem}.json`, [await sidecarOf(subject, layout)]);
}
