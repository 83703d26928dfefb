import type { Vector } from '../../dicom/geometry.js';
import { AIR_HU } from '../volume/hounsfield.js';
import { Volume } from '../volume/volume.js';

/** Too few to hold one letter after another. */
const BLOCKS_ACROSS = 8;

/** The volume in large, even blocks, in which the body's outline shows and no text does. */
export function mosaicOf({ size, origin, voxelMm, values }: Volume): Volume {
  const side = Math.ceil(Math.max(size[0], size[1]) / BLOCKS_ACROSS);
  const blocks = size.map((length) => Math.ceil(length / side)) as Vector;
  const eachVoxel = (visit: (at: number, block: number) => void): void => {
    for (let k = 0, at = 0; k < size[2]; k++) {
      for (let j = 0; j < size[1]; j++) {
        const first = blocks[0] * (Math.floor(j / side) + blocks[1] * Math.floor(k / side));
        for (let i = 0; i < size[0]; i++) visit(at++, first + Math.floor(i / side));
      }
    }
  };
  const sums = new Float64Array(blocks[0] * blocks[1] * blocks[2]);
  const counts = new Float64Array(sums.length);
  eachVoxel((at, block) => {
    sums[block]! += Math.max(values[at]!, AIR_HU);
    counts[block]!++;
  });
  const mosaic = new Volume(size, origin, voxelMm);
  eachVoxel((at, block) => (mosaic.values[at] = sums[block]! / counts[block]!));
  return mosaic;
}
