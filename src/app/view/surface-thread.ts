import { byGrid, hasPlace } from '../../imaging/stacks/formats.js';
import { headwardNormal, levelsOf, placeAlong } from '../../imaging/stacks/order.js';
import { readableSlices } from '../../imaging/stacks/readable-slices.js';
import type { Surface } from '../../imaging/surface/mesh.js';
import { boneSurface } from '../../imaging/surface/surface.js';
import { reduce } from '../../imaging/volume/reduce.js';
import { scanOf } from '../../imaging/volume/scan.js';
import type { Volume } from '../../imaging/volume/volume.js';
import { serveTasks } from '../../threads/serve-tasks.js';

/** Low enough for the blade of a scapula, and above most contrast in tissue. */
const THRESHOLD_HU = 170;
/** Metal blooms, so that its surface at the threshold of bone lies a few voxels from its own values. */
const METAL = { hu: 2200, withinMm: [-4, -2, 2, 4] };

function isMetal(volume: Volume, x: number, y: number, z: number): boolean {
  return METAL.withinMm.some(
    (mm) =>
      Math.max(volume.nearest(x + mm, y, z), volume.nearest(x, y + mm, z), volume.nearest(x, y, z + mm)) >= METAL.hu,
  );
}

/** The counts of vertices and triangles, the positions, the indices, and a byte for each vertex that is 1 on metal. */
function packSurface({ positions, indices }: Surface, volume: Volume): Uint8Array<ArrayBuffer> {
  const vertices = positions.length / 3;
  const metalAt = 8 + positions.byteLength + indices.byteLength;
  const bytes = new Uint8Array(metalAt + vertices);
  new Uint32Array(bytes.buffer, 0, 2).set([vertices, indices.length / 3]);
  new Float32Array(bytes.buffer, 8, positions.length).set(positions);
  new Uint32Array(bytes.buffer, 8 + positions.byteLength, indices.length).set(indices);
  for (let n = 0; n < vertices; n++) {
    bytes[metalAt + n] = Number(isMetal(volume, positions[3 * n]!, positions[3 * n + 1]!, positions[3 * n + 2]!));
  }
  return bytes;
}

/** Null where the files form no volume. A series with gaps or repeats is still shown, since that is what gets reviewed. */
async function surface(paths: string[]): Promise<Uint8Array<ArrayBuffer> | null> {
  const [slices] = byGrid((await readableSlices(paths)).filter(hasPlace)).sort((a, b) => b.length - a.length);
  const levels = slices ? levelsOf(placeAlong(headwardNormal(slices), slices)) : [];
  if (levels.length < 2) return null;
  const volume = await reduce(scanOf(levels.map(([first]) => first!.slice)));
  return packSurface(boneSurface(volume, THRESHOLD_HU), volume);
}

const tasks = { surface };
export type SurfaceTasks = typeof tasks;

serveTasks(tasks);
