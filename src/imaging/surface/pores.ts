import type { Surface } from './mesh.js';

/** For each vertex, one vertex that stands for its whole shell. */
function shellsOf({ positions, indices }: Surface): Uint32Array {
  const parents = new Uint32Array(positions.length / 3).map((_, n) => n);
  const rootOf = (vertex: number): number => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]!]!;
    return vertex;
  };
  for (let n = 0; n < indices.length; n++) {
    if (n % 3 > 0) parents[rootOf(indices[n]!)] = rootOf(indices[n - 1]!);
  }
  return parents.map((_, n) => rootOf(n));
}

/** Fills the closed hollows that are smaller than a volume: noise, and the pores of spongy bone. */
export function withoutPores(surface: Surface, mm3: number): Surface {
  const { positions, indices } = surface;
  const shells = shellsOf(surface);
  const volumes = new Float64Array(shells.length);
  const at = (corner: number, axis: number): number => positions[3 * indices[corner]! + (axis % 3)]!;
  for (let n = 0; n < indices.length; n += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const cross = at(n + 1, axis + 1) * at(n + 2, axis + 2) - at(n + 1, axis + 2) * at(n + 2, axis + 1);
      volumes[shells[indices[n]!]!]! += (at(n, axis) * cross) / 6;
    }
  }
  // A hollow faces inwards, so its volume is negative.
  const isKept = (vertex: number): boolean => volumes[shells[vertex]!]! > 0 || volumes[shells[vertex]!]! <= -mm3;
  let count = 0;
  const renumbered = shells.map((_, vertex) => (isKept(vertex) ? count++ : 0));
  return {
    positions: positions.filter((_, n) => isKept((n / 3) | 0)),
    indices: indices.filter(isKept).map((vertex) => renumbered[vertex]!),
  };
}
