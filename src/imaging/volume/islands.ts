/** The connected sets of a mask's cells, as indices. `strides` lead to a cell's neighbours. The mask is used up. */
export function islandsOf(mask: Uint8Array, strides: number[]): number[][] {
  const steps = strides.flatMap((stride) => [stride, -stride]);
  const islands: number[][] = [];
  for (let first = mask.indexOf(1); first >= 0; first = mask.indexOf(1, first)) {
    const island = [first];
    mask[first] = 0;
    for (let next = 0; next < island.length; next++) {
      for (const step of steps) {
        const at = island[next]! + step;
        if (mask[at] !== 1) continue;
        mask[at] = 0;
        island.push(at);
      }
    }
    islands.push(island);
  }
  return islands;
}

/** Which cells of a plane lie in a range of values. The first column is left out, so that rows do not join. */
export function maskOf(plane: Int16Array, width: number, from: number, to: number): Uint8Array {
  const mask = new Uint8Array(plane.length);
  for (let at = 0; at < plane.length; at++) if (plane[at]! >= from && plane[at]! <= to) mask[at] = 1;
  for (let at = 0; at < plane.length; at += width) mask[at] = 0;
  return mask;
}
