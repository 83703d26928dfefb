import type { Vector } from '../../dicom/geometry.js';
import type { Findings, Shoulder } from '../../scase/types.js';
import { Volume } from '../volume/volume.js';
import { Canvas, type Colour } from './canvas.js';
import { mosaicOf } from './mosaic.js';

const TILE = 256;
const AXIAL_TILES = 3;
const COLOURS = {
  complete: [80, 220, 130],
  cut: [255, 180, 60],
  metal: [255, 95, 120],
  rod: [90, 190, 255],
  letter: [200, 205, 215],
} as const;

interface Mark {
  centre: Vector;
  radiusMm: number;
  colour: Colour;
}

/** How one tile shows the patient: x runs across, and `axis` up (z) or down (y). */
interface View {
  axis: 1 | 2;
  shadeAt(across: number, along: number): number;
  marks: Mark[];
}

const colourOf = ({ metal, complete }: Shoulder): Colour => COLOURS[metal ? 'metal' : complete ? 'complete' : 'cut'];

/** The densest value from front to back, for each x and z. */
export function frontalProjection({ size, origin, voxelMm, values }: Volume): Volume {
  const flat = new Volume([size[0], 2, size[2]], [origin[0], 0, origin[2]], voxelMm);
  for (let k = 0, at = 0; k < size[2]; k++) {
    const row = flat.layer(k);
    for (let j = 0; j < size[1]; j++)
      for (let i = 0; i < size[0]; i++, at++) if (values[at]! > row[i]!) row[i] = values[at]!;
    row.copyWithin(size[0], 0, size[0]);
  }
  return flat;
}

function paint(canvas: Canvas, tile: number, { size, origin, voxelMm }: Volume, view: View): void {
  const { axis, marks } = view;
  const mm = (Math.max(size[0], size[axis]) * voxelMm) / TILE;
  const middle = (n: number): number => origin[n]! + ((size[n]! - 1) * voxelMm) / 2;
  const [left, x0, y0, down] = [tile * TILE, middle(0), middle(axis), axis === 2 ? -mm : mm];
  for (let y = 0; y < TILE; y++) {
    for (let x = 0; x < TILE; x++)
      canvas.grey(left + x, y, view.shadeAt(x0 + (x - TILE / 2) * mm, y0 + (y - TILE / 2) * down));
  }
  for (const { centre, radiusMm, colour } of marks) {
    for (let angle = 0; angle < 2 * Math.PI; angle += 0.01) {
      const x = TILE / 2 + (centre[0] - x0 + (radiusMm + 3) * Math.cos(angle)) / mm;
      const y = TILE / 2 + (centre[axis] - y0 + (radiusMm + 3) * Math.sin(angle)) / down;
      if (x >= 0 && x < TILE) canvas.set(left + x, y, colour);
    }
  }
  canvas.letter('R', left + 5, 5, COLOURS.letter);
  canvas.letter('L', left + TILE - 10, 5, COLOURS.letter);
}

const sliceShade = (hu: number): number => (hu + 300) / 1100;

function paintFrontal(canvas: Canvas, volume: Volume, marks: Mark[]): void {
  const frontal = frontalProjection(volume);
  paint(canvas, 0, volume, { axis: 2, marks, shadeAt: (x, z) => (frontal.sample(x, 0, z) + 150) / 1350 });
}

/** A PNG of the frontal projection alone. */
export function drawProjection(volume: Volume): Buffer {
  const canvas = new Canvas(TILE, TILE);
  paintFrontal(canvas, volume, []);
  return canvas.png();
}

/** A PNG of one slice as it is stored, for a stack that does not project well. */
export function drawSlice(values: Int16Array, columns: number): Buffer {
  const rows = values.length / columns;
  const step = Math.max(rows, columns) / TILE;
  const canvas = new Canvas(Math.ceil(columns / step), Math.ceil(rows / step));
  for (let y = 0; y < canvas.height; y++) {
    for (let x = 0; x < canvas.width; x++)
      canvas.grey(x, y, sliceShade(values[((y * step) | 0) * columns + ((x * step) | 0)]!));
  }
  return canvas.png();
}

/** The levels of the heads and the rods first, then others across the stack; from the top down. */
function keyLevels({ size, origin, voxelMm }: Volume, wanted: number[]): number[] {
  const length = (size[2] - 1) * voxelMm;
  const levels: number[] = [];
  for (const z of [...wanted, ...[0.5, 0.2, 0.8, 0.35, 0.65].map((share) => origin[2] + share * length)]) {
    const isNew = levels.every((other) => Math.abs(other - z) >= length / 12);
    if (isNew && z >= origin[2] && z <= origin[2] + length) levels.push(z);
  }
  return levels.slice(0, AXIAL_TILES).sort((a, b) => b - a);
}

/** A PNG of a frontal projection and three axial slices, with the heads and rods ringed. */
export function drawPreview(reduced: Volume, findings: Findings | null): Buffer {
  // Where some text was found there may be more, so nothing is left legible.
  const volume = findings?.anatomy.drawn ? mosaicOf(reduced) : reduced;
  const heads = (findings?.shoulders.heads ?? []).map((head): Mark => ({ ...head, colour: colourOf(head) }));
  const rods = (findings?.phantoms.rods ?? []).map(({ centre, diameterMm }): Mark => ({
    centre,
    radiusMm: diameterMm / 2,
    colour: COLOURS.rod,
  }));
  const canvas = new Canvas(TILE * (1 + AXIAL_TILES), TILE);
  paintFrontal(canvas, volume, heads);
  keyLevels(
    volume,
    [...heads, ...rods].map(({ centre }) => centre[2]),
  ).forEach((z, index) => {
    const marks = [...heads, ...rods].filter(
      ({ centre, radiusMm }) => Math.abs(centre[2] - z) < Math.max(radiusMm, 20),
    );
    paint(canvas, index + 1, volume, { axis: 1, marks, shadeAt: (x, y) => sliceShade(volume.sample(x, y, z)) });
  });
  return canvas.png();
}
