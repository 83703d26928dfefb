import { median } from '../common/statistics.js';
import { dot, normalOf, subtract } from '../dicom/geometry.js';
import type { Surface } from '../imaging/surface/mesh.js';
import { boneSurface } from '../imaging/surface/surface.js';
import { reduce } from '../imaging/volume/reduce.js';
import type { Scan } from '../imaging/volume/scan.js';
import { unitOf } from '../pipeline/classify/classifier.js';
import { noticesOf, tagOf } from './notices.js';
import { stemOf, type Sink, type Subject } from './subject.js';

/** A field of 25 by 25 by 20 cm at 0.6 mm. A larger scan gets coarser voxels. */
const MAX_VOXELS = 64e6;
/** So that rounding does not cost the last row or slice. */
const SHAVE = 1 - 1e-9;
const [TITLE_BYTES, FACET_BYTES, FACETS_AT_ONCE] = [80, 50, 20_000];

export interface StlOptions {
  thresholdHu: number;
  onSlice: () => void;
}

/** The shortest edge of the scan's own voxels. */
function finestMm({ planes }: Scan): number {
  const normal = normalOf(planes[0]!);
  const steps = planes
    .slice(1)
    .map(({ position }, n) => Math.abs(dot(subtract(position, planes[n]!.position), normal)));
  return Math.min(...planes[0]!.spacing, median(steps) || Infinity);
}

function facetsOf(positions: Float32Array, indices: Uint32Array): Uint8Array {
  const view = new DataView(new ArrayBuffer((FACET_BYTES * indices.length) / 3));
  const facet = new Float64Array(12);
  const side = (corner: number, axis: number): number => facet[3 + 3 * corner + (axis % 3)]! - facet[3 + (axis % 3)]!;
  for (let first = 0, at = 0; first < indices.length; first += 3, at += FACET_BYTES) {
    for (let n = 0; n < 9; n++) facet[3 + n] = positions[3 * indices[first + ((n / 3) | 0)]! + (n % 3)]!;
    for (let n = 0; n < 3; n++) facet[n] = side(1, n + 1) * side(2, n + 2) - side(1, n + 2) * side(2, n + 1);
    const length = Math.sqrt(facet[0]! ** 2 + facet[1]! ** 2 + facet[2]! ** 2) || 1;
    for (let n = 0; n < 12; n++) view.setFloat32(at + 4 * n, n < 3 ? facet[n]! / length : facet[n]!, true);
  }
  return new Uint8Array(view.buffer);
}

function* stlOf({ positions, indices }: Surface, title: string): Generator<Uint8Array> {
  const header = Buffer.alloc(TITLE_BYTES + 4);
  header.write(title, 0, TITLE_BYTES, 'ascii');
  header.writeUInt32LE(indices.length / 3, TITLE_BYTES);
  yield header;
  for (let first = 0; first < indices.length; first += 3 * FACETS_AT_ONCE) {
    yield facetsOf(positions, indices.subarray(first, first + 3 * FACETS_AT_ONCE));
  }
}

/** The bone surface as a binary STL, in patient millimetres. */
export async function writeStl(subject: Subject, sink: Sink, { thresholdHu, onSlice }: StlOptions): Promise<void> {
  const { scan } = subject;
  if (scan.planes.length < 2) throw new Error('One slice has no surface. Export it with --format dicom.');
  let reported = 0;
  const read = (index: number): Promise<Int16Array> => {
    // Slices much closer than a voxel are passed over, and still count.
    for (; reported <= index; reported++) onSlice();
    return scan.read(index);
  };
  const volume = await reduce({ ...scan, read }, finestMm(scan) * SHAVE, MAX_VOXELS);
  const surface = boneSurface(volume, thresholdHu);
  const unit = unitOf(subject.stack) || 'units';
  if (surface.indices.length === 0) {
    const peak = volume.values.reduce((a, b) => Math.max(a, b));
    const cause =
      peak < thresholdHu
        ? `Nothing reaches ${thresholdHu} ${unit}; the highest value is ${peak} ${unit}`
        : `Only specks, rods or the table reach ${thresholdHu} ${unit}`;
    throw new Error(`${cause}. Give a lower --threshold.`);
  }
  const made = `shoulderdb ${unit === 'HU' ? 'bone' : 'map'} at ${thresholdHu} ${unit}, voxel ${volume.voxelMm.toFixed(2)} mm`;
  // 3D Slicer reads SPACE from the title.
  const title = [made, tagOf(subject), 'SPACE=LPS'].filter(Boolean).join(', ');
  await sink.write(`${stemOf(subject)}.stl`, stlOf(surface, title));
  const notices = noticesOf(subject);
  if (notices.length > 0) await sink.write(`${stemOf(subject)}.stl.txt`, [Buffer.from(`${notices.join('\r\n')}\r\n`)]);
}
