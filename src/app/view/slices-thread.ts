import { createHash } from 'node:crypto';
import { dot } from '../../dicom/geometry.js';
import { isColour, kindOf } from '../../imaging/stacks/kind.js';
import { stackOf } from '../../imaging/stacks/measure.js';
import { headwardNormal } from '../../imaging/stacks/order.js';
import { readableSlices } from '../../imaging/stacks/readable-slices.js';
import { readHounsfield } from '../../imaging/volume/scan.js';
import { serveTasks } from '../../threads/serve-tasks.js';
import type { Images } from './types.js';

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
  const frames = slices.map(({ header }) => {
    const { rows, columns, plane } = header;
    return { rows, columns, plane, isHounsfield: ['slice', 'enhanced'].includes(kindOf(header)) };
  });
  const names = slices.map(({ path, header }) => [path, header.sopInstanceUid]);
  const version = createHash('sha256').update(JSON.stringify(names)).digest('hex').slice(0, 16);
  const isVolume = !!geometry?.stepMm && frames.every(({ isHounsfield }) => isHounsfield);
  const images = { version, frames, isVolume, leftOut: paths.length - slices.length };
  return { images, paths: slices.map(({ path }) => path) };
}

const tasks = { order, pixels: readHounsfield };
export type SliceTasks = typeof tasks;
serveTasks(tasks);
