import { OUTSIDE, type Volume } from '../volume/volume.js';
import { boneMask, SPECK_MM3, type Mask } from './bone-mask.js';
import { CUBE_CASES } from './cube-cases.js';
import type { Surface } from './mesh.js';
import { withoutPores } from './pores.js';

/** Vertices keep this share of a voxel from its centre, so that no two coincide. */
const CLEARANCE = 0.02;

/** Visits the cubes that the surface crosses, from the lowest layer up, with the cell of their first corner. */
function eachCube({ cells, size }: Mask, visit: (at: number, solid: number) => void): void {
  const [row, layer] = [size[0], size[0] * size[1]];
  // The border is empty, so a cube that wraps around a row or a layer is empty too.
  for (let at = 0, solid = 0; at < cells.length - layer - row - 1; at++) {
    const far = at + 1;
    solid =
      ((solid >> 1) & 0x55) |
      (cells[far]! << 1) |
      (cells[far + row]! << 3) |
      (cells[far + layer]! << 5) |
      (cells[far + layer + row]! << 7);
    if (solid !== 0 && solid !== 255) visit(at, solid);
  }
}

/** The closed, manifold surface of the bone at a threshold. Where bone runs out of the image, it is capped. */
export function boneSurface(volume: Volume, thresholdHu: number): Surface {
  const { origin, voxelMm } = volume;
  const mask = boneMask(volume, thresholdHu);
  const [row, layer] = [mask.size[0], mask.size[0] * mask.size[1]];
  // Every crossed edge leaves the first corner of exactly one cube.
  const ownAxes = Array.from({ length: 256 }, (_, solid) =>
    [0, 1, 2].filter((axis) => CUBE_CASES[solid]!.includes(axis)),
  );
  let [vertexCount, indexCount] = [0, 0];
  eachCube(mask, (_, solid) => {
    vertexCount += ownAxes[solid]!.length;
    indexCount += CUBE_CASES[solid]!.length;
  });

  const positions = new Float32Array(3 * vertexCount);
  const indices = new Uint32Array(indexCount);
  // The vertices on the edges within reach of a cube. The last cube to use an edge is its own, which frees the slot.
  const ring = new Int32Array(3 * (layer + row + 1)).fill(-1);
  const offsets = Array.from(
    { length: 8 },
    (_, corner) => (corner & 1) + (corner & 2 ? row : 0) + (corner & 4 ? layer : 0),
  );
  let [vertices, written] = [0, 0];

  function addVertex(at: number, axis: number): number {
    const x = origin[0] + ((at % row) - 1) * voxelMm;
    const y = origin[1] + (Math.floor((at % layer) / row) - 1) * voxelMm;
    const z = origin[2] + (Math.floor(at / layer) - 1) * voxelMm;
    const from = volume.nearest(x, y, z);
    const to = volume.nearest(axis === 0 ? x + voxelMm : x, axis === 1 ? y + voxelMm : y, axis === 2 ? z + voxelMm : z);
    const share = from === OUTSIDE || to === OUTSIDE ? 0.5 : (thresholdHu - from) / (to - from);
    positions.set([x, y, z], 3 * vertices);
    positions[3 * vertices + axis]! += Math.min(1 - CLEARANCE, Math.max(CLEARANCE, share)) * voxelMm;
    return vertices++;
  }

  eachCube(mask, (at, solid) => {
    for (const edge of CUBE_CASES[solid]!) {
      const cell = at + offsets[(edge / 3) | 0]!;
      const slot = (3 * cell + (edge % 3)) % ring.length;
      if (ring[slot]! < 0) ring[slot] = addVertex(cell, edge % 3);
      indices[written++] = ring[slot]!;
    }
    for (const axis of ownAxes[solid]!) ring[(3 * at + axis) % ring.length] = -1;
  });
  return withoutPores({ positions, indices }, SPECK_MM3);
}
