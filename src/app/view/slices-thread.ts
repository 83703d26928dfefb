import { createHash } from 'node:crypto';
import { dot } from '../../dicom/geometry.js';
import type { Header } from '../../dicom/header.js';
import { isColour, kindOf } from '../../imaging/stacks/kind.js';
import { stackOf } from '../../imaging/stacks/measure.js';
import { headwardNormal } from '../../imaging/stacks/order.js';
import { readableSlices } from '../../imaging/stacks/readable-slices.js';
import { derivationOf } from '../../pipeline/classify/derivation.js';
import { serveTasks } from '../../threads/serve-tasks.js';
import type { Images } from './types.js';
import { valuesToShow } from './values.js';

export interface Ordered {
  images: Images;
  /** One for each frame. */
  paths: string[];
}

async function order(paths: string[]): Promise<Ordered> {
  const grey = (await readableSlices(paths)).filter(({ header }) => header.hasPixels && !isColour(header));
  const { slices, geometry } = grey.length > 0 ? stackOf(grey) : { slices: [], geometry: null };
  if (geometry) {
    const normal = headwardNormal(slices);
    slices.sort((a, b) => dot(b.header.plane!.position, normal) - dot(a.header.plane!.position, normal));
  }
  const isCrossSection = (header: Header): boolean => ['slice', 'enhanced'].includes(kindOf(header));
  const { map } = derivationOf({ slices, geometry });
  const frames = slices.map(({ header }) => {
    const { rows, columns, plane } = header;
    return { rows, columns, plane, isHounsfield: !map && isCrossSection(header) };
  });
  const names = slices.map(({ path, header }) => [path, header.sopInstanceUid]);
  const version = createHash('sha256').update(JSON.stringify(names)).digest('hex').slice(0, 16);
  const isVolume = !!geometry?.stepMm && slices.every(({ header }) => isCrossSection(header));
  const images = { version, frames, isVolume, leftOut: paths.length - slices.length };
  return { images, paths: slices.map(({ path }) => path) };
}

const tasks = { order, pixels: valuesToShow };
export type SliceTasks = typeof tasks;
serveTasks(tasks);
