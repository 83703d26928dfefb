// Takes whole pixels out of a scan's own slices, so that no value and no position changes.
import { dot, normalOf, pointAt, scale, subtract, type Plane, type Vector } from '../../dicom/geometry.js';
import type { Scan } from '../volume/scan.js';
import type { Volume } from '../volume/volume.js';
import type { Box } from './box.js';

/** From one index up to another. */
type Span = [from: number, to: number];

export interface Cut {
  slices: Span;
  rows: Span;
  columns: Span;
  /** Of the slices that are kept, at their new first pixel. */
  planes: Plane[];
  /** The pixels to blank in one of these, by their new index. */
  blanksIn(index: number): number[];
}

const spanOf = (places: number[], count: number): Span => [
  Math.max(0, Math.floor(Math.min(...places))),
  Math.min(count, Math.ceil(Math.max(...places)) + 1),
];

/** The same rows and columns of every slice that meets the box. A tilted stack needs more than the box. */
export function cutOf(scan: Scan, box: Box): Cut {
  const corners = box.flatMap(([x]) => box.flatMap(([, y]) => box.map(([, , z]): Vector => [x, y, z])));
  const normal = normalOf(scan.planes[0]!);
  const met = [...scan.planes.keys()].filter((index) => {
    const depths = corners.map((corner) => dot(subtract(corner, scan.planes[index]!.position), normal));
    return Math.min(...depths) <= 0 && Math.max(...depths) >= 0;
  });
  const slices = spanOf(met, scan.planes.length);
  const kept = scan.planes.slice(...slices);
  const along = (direction: 'rowDirection' | 'columnDirection', axis: 0 | 1): number[] =>
    kept.flatMap((plane) =>
      corners.map((corner) => dot(subtract(corner, plane.position), plane[direction]) / plane.spacing[axis]),
    );
  const [rows, columns] = [
    spanOf(along('columnDirection', 0), scan.rows),
    spanOf(along('rowDirection', 1), scan.columns),
  ];
  const planes = kept.map((plane) => ({ ...plane, position: pointAt(plane, rows[0], columns[0]) }));
  return { slices, rows, columns, planes, blanksIn: () => [] };
}

/** The cut, with blanks where a mask on the volume's grid is set. */
export function blanking(cut: Cut, { size, origin, voxelMm }: Volume, mask: Uint8Array): Cut {
  const [height, width] = [cut.rows[1] - cut.rows[0], cut.columns[1] - cut.columns[0]];
  // The outermost pixels and slices lie up to a voxel beyond the grid.
  const cell = (mm: number, axis: 0 | 1 | 2): number =>
    Math.max(0, Math.min(size[axis] - 1, Math.round((mm - origin[axis]) / voxelMm)));
  function blanksIn(index: number): number[] {
    const plane = cut.planes[index]!;
    const [dx, dy, dz] = scale(plane.rowDirection, plane.spacing[1]);
    const blanks: number[] = [];
    for (let row = 0; row < height; row++) {
      const [x, y, z] = pointAt(plane, row, 0);
      for (let n = 0; n < width; n++) {
        const at = cell(x + n * dx, 0) + size[0] * (cell(y + n * dy, 1) + size[1] * cell(z + n * dz, 2));
        if (mask[at]) blanks.push(row * width + n);
      }
    }
    return blanks;
  }
  return { ...cut, blanksIn };
}

/** One kept slice, from the pixels of its source, whose rows are `stride` long. */
export function cutPixels<P extends Int16Array | Uint16Array>(
  cut: Cut,
  index: number,
  source: { pixels: P; stride: number; blank: number },
): P {
  const { rows, columns } = cut;
  const width = columns[1] - columns[0];
  const pixels = source.pixels.slice(0, width * (rows[1] - rows[0])) as P;
  for (let row = rows[0]; row < rows[1]; row++) {
    const first = row * source.stride + columns[0];
    pixels.set(source.pixels.subarray(first, first + width), (row - rows[0]) * width);
  }
  for (const at of cut.blanksIn(index)) pixels[at] = source.blank;
  return pixels;
}

export function cutScan(scan: Scan, cut: Cut, blank: number): Scan {
  return {
    rows: cut.rows[1] - cut.rows[0],
    columns: cut.columns[1] - cut.columns[0],
    planes: cut.planes,
    scale: scan.scale,
    read: async (index) =>
      cutPixels(cut, index, { pixels: await scan.read(cut.slices[0] + index), stride: scan.columns, blank }),
  };
}
