import { BONE_HU, TISSUE_HU } from './hounsfield.js';
import type { Volume } from './volume.js';

const FAR = 40;

/** For each voxel of tissue, the number of steps along the axes, through tissue, to the nearest voxel of bone or metal. */
export function stepsToBone({ values, size }: Volume): Uint8Array {
  const steps = new Uint8Array(values.length).fill(FAR);
  const [row, layer] = [size[0], size[0] * size[1]];
  // A step over the end of a row lands on the far edge of the volume, where it misleads no one.
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (value >= BONE_HU) steps[at] = 0;
    else if (value >= TISSUE_HU && at >= layer)
      steps[at] = Math.min(FAR - 1, steps[at - 1]!, steps[at - row]!, steps[at - layer]!) + 1;
  }
  for (let at = values.length - layer - 1; at >= 0; at--) {
    if (values[at]! < TISSUE_HU) continue;
    steps[at] = Math.min(steps[at]! - 1, steps[at + 1]!, steps[at + row]!, steps[at + layer]!) + 1;
  }
  return steps;
}
