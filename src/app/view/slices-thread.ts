import { createHash } from 'node:crypto';
import { dot } from '../../dicom/geometry.js';
import type { Header } from '../../dicom/header.js';
import { isColour, kindOf } from '../../imaging/stacks/kind.js';
import { stackOf } from '../../imaging/stacks/measure.js';
import { numbersFromHead } from '../../imaging/stacks/numbering.js';
import { headwardNormal, type Placed } from '../../imaging/stacks/order.js';
import { readableSlices } from '../../imaging/stacks/readable-slices.js';
import type { Slice } from '../../imaging/stacks/stack.js';
import { derivationOf } from '../../pipeline/classify/derivation.js';
import { serveTasks } from '../../threads/serve-tasks.js';
import { readAttributes } from './attributes.js';
import { gapsOf } from './gaps.js';
import type { Frame, Images } from './types.js';
import { valueStepOf, valuesToShow } from './values.js';

export interface Ordered {
  images: Images;
  /** One for each frame. */
  paths: string[];
}

function placedIn(slices: Slice[]): Placed[] {
  const normal = headwardNormal(slices);
  return slices.map((slice) => {
    const { position } = slice.header.plane!;
    return { slice, position, at: dot(position, normal) };
  });
}

function fromHeadDown(slices: Slice[]): Slice[] {
  const shown = Array<Slice>(slices.length);
  const numbers = numbersFromHead(slices.map(({ header }) => header.plane!));
  slices.forEach((slice, index) => (shown[numbers[index]! - 1] = slice));
  return shown;
}

async function order(paths: string[]): Promise<Ordered> {
  const grey = (await readableSlices(paths)).filter(({ header }) => header.hasPixels && !isColour(header));
  const { slices: inFileOrder, geometry } = grey.length > 0 ? stackOf(grey) : { slices: [], geometry: null };
  const placed = geometry ? placedIn(inFileOrder) : [];
  const slices = geometry ? fromHeadDown(inFileOrder) : inFileOrder;
  const positions = new Map(placed.map(({ slice, at }) => [slice, at]));
  const isCrossSection = (header: Header): boolean => ['slice', 'enhanced'].includes(kindOf(header));
  const { map } = derivationOf({ slices, geometry });
  const frames = slices.map((slice): Frame => {
    const { header } = slice;
    return {
      rows: header.rows,
      columns: header.columns,
      plane: header.plane,
      isHounsfield: !map && isCrossSection(header),
      valueStep: valueStepOf(header),
      positionMm: positions.get(slice) ?? null,
      thicknessMm: header.sliceThickness,
    };
  });
  const names = slices.map(({ path, header }) => [path, header.sopInstanceUid]);
  const version = createHash('sha256').update(JSON.stringify(names)).digest('hex').slice(0, 16);
  const isVolume = !!geometry?.stepMm && slices.every(({ header }) => isCrossSection(header));
  const images = {
    version,
    frames,
    isVolume,
    gaps: isVolume ? gapsOf(placed, slices) : [],
    leftOut: paths.length - slices.length,
  };
  return { images, paths: slices.map(({ path }) => path) };
}

const tasks = { order, pixels: valuesToShow, attributes: readAttributes };
export type SliceTasks = typeof tasks;
serveTasks(tasks);
