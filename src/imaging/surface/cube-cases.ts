// The table of marching cubes, derived. Bit n of a corner is its place along axis n; an edge is 3 × its lower corner + its axis.

/** The corners of each face, anticlockwise from outside the cube. */
const FACES = [0, 1, 2].flatMap((axis) => {
  const [u, v] = [1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3)];
  return [[0, v, u + v, u], [0, u, u + v, v].map((corner) => corner + (1 << axis))];
});

const edgeOf = (a: number, b: number): number => 3 * (a & b) + ((a ^ b) >> 1);
const FACE_EDGES = FACES.map((corners) => corners.map((corner, n) => edgeOf(corner, corners[(n + 1) % 4]!)));
const shareFace = (a: number, b: number): boolean => FACE_EDGES.some((edges) => edges.includes(a) && edges.includes(b));

/** Where the surface meets the faces. Diagonal corners are joined, by both cubes of a face alike, which keeps thin bone whole. */
function loopsOf(solid: number): number[][] {
  const next = new Map<number, number>();
  FACES.forEach((corners, face) => {
    const isSolid = (n: number): boolean => ((solid >> corners[n % 4]!) & 1) === 1;
    for (let leaving = 0; leaving < 4; leaving++) {
      if (!isSolid(leaving) || isSolid(leaving + 1)) continue;
      let entering = leaving + 1;
      while (!isSolid(entering + 1)) entering++;
      next.set(FACE_EDGES[face]![entering % 4]!, FACE_EDGES[face]![leaving]!);
    }
  });
  const loops: number[][] = [];
  for (const first of next.keys()) {
    if (loops.flat().includes(first)) continue;
    const loop = [first];
    for (let edge = next.get(first)!; edge !== first; edge = next.get(edge)!) loop.push(edge);
    loops.push(loop);
  }
  return loops;
}

/** No diagonal of the fan may lie in a face, where the next cube could draw it too. */
function fanOf(loop: number[]): number[] {
  const [apex, ...rim] = loop
    .map((_, n) => [...loop.slice(n), ...loop.slice(0, n)])
    .find((turned) => turned.slice(2, -1).every((edge) => !shareFace(turned[0]!, edge)))!;
  return rim.slice(1).flatMap((edge, n) => [apex!, rim[n]!, edge]);
}

/** For each set of solid corners, its triangles as edges, anticlockwise from outside the solid. */
export const CUBE_CASES = Array.from({ length: 256 }, (_, solid) => loopsOf(solid).flatMap(fanOf));
