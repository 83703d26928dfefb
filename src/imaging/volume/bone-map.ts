import { BONE_HU, DARKEST_LUNG_HU, TISSUE_HU } from './hounsfield.js';
import { OUTSIDE, type Volume } from './volume.js';

/** What a voxel is to the search for bones. Below `Far` it is soft tissue, so many steps along the axes from bone. */
export const Matter = { Bone: 0, Far: 40, Metal: 41, Lung: 42, Air: 43, NotImaged: 44 } as const;

const METAL_HU = 2000;

/** A volume, and the `Matter` of each of its voxels. */
export interface BoneMap {
  volume: Volume;
  matter: Uint8Array;
}

export function boneMapOf(volume: Volume): BoneMap {
  const { values, size } = volume;
  const matter = new Uint8Array(values.length).fill(Matter.Far);
  const [row, layer] = [size[0], size[0] * size[1]];
  // A step over the end of a row lands on the far edge of the volume, where it misleads no one.
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (value >= BONE_HU) matter[at] = Matter.Bone;
    else if (value >= TISSUE_HU && at >= layer)
      matter[at] = Math.min(Matter.Far - 1, matter[at - 1]!, matter[at - row]!, matter[at - layer]!) + 1;
  }
  for (let at = values.length - layer - 1; at >= 0; at--) {
    if (values[at]! < TISSUE_HU) continue;
    matter[at] = Math.min(matter[at]! - 1, matter[at + 1]!, matter[at + row]!, matter[at + layer]!) + 1;
  }
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (value >= METAL_HU) matter[at] = Matter.Metal;
    else if (value < TISSUE_HU)
      matter[at] = value === OUTSIDE ? Matter.NotImaged : value < DARKEST_LUNG_HU ? Matter.Air : Matter.Lung;
  }
  return { volume, matter };
}
