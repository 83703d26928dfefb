// Scans a real volume again, in another field, grid and position.
import { add, cross, dot, normalOf, scale, subtract, type Plane, type Vector } from '../../src/dicom/geometry.js';
import type { Scan } from '../../src/imaging/volume/scan.js';
import type { LoadedScan } from '../support/real-ct.js';
import { Random } from './random.js';

/** The Hounsfield value at a point, or NaN where the source was not imaged. */
export type Body = (x: number, y: number, z: number) => number;

export interface Field {
  /** In the source's coordinates. */
  centre: Vector;
  size: Vector;
}

export interface Rescan extends Field {
  pixelMm: number;
  stepMm: number;
  mirrored: boolean;
  turn: { axis: Vector; degrees: number };
  /** Where the centre lies in the new coordinates. */
  origin: Vector;
  prone: boolean;
  feetFirst: boolean;
  /** The value beyond the source. */
  padding: number;
  noiseHu: number;
  /** Raises the fine detail and the noise, as a bone kernel does. */
  sharpened: boolean;

  seed: number;
}

function turned(point: Vector, { axis, degrees }: Rescan['turn']): Vector {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return add(add(scale(point, cos), scale(cross(axis, point), sin)), scale(axis, dot(axis, point) * (1 - cos)));
}

export function wholeField({ planes, rows, columns }: Scan): Field {
  const { rowDirection, columnDirection, spacing, position } = planes[0];
  const diagonal = add(
    scale(rowDirection, (columns - 1) * spacing[1]),
    scale(columnDirection, (rows - 1) * spacing[0]),
  );
  const far = add(planes.at(-1)!.position, diagonal);
  return { centre: scale(add(position, far), 0.5), size: subtract(far, position).map(Math.abs) as Vector };
}

function bilinear(slice: Int16Array, at: number, columns: number, u: number, v: number): number {
  if (slice[at] < -1400 || slice[at + 1] < -1400 || slice[at + columns] < -1400 || slice[at + columns + 1] < -1400)
    return NaN;
  const top = slice[at] + (slice[at + 1] - slice[at]) * u;
  return top + (slice[at + columns] + (slice[at + columns + 1] - slice[at + columns]) * u - top) * v;
}

/** Trilinear, and NaN beyond the source. */
export function samplerOf({ planes, rows, columns, slices }: LoadedScan): Body {
  const { position, rowDirection, columnDirection, spacing } = planes[0];
  const normal = normalOf(planes[0]);
  const step = scale(subtract(planes.at(-1)!.position, position), 1 / (planes.length - 1));
  const [a, b, c] = [
    scale(rowDirection, 1 / spacing[1]),
    scale(columnDirection, 1 / spacing[0]),
    scale(normal, 1 / dot(step, normal)),
  ];
  const [shiftU, shiftV] = [dot(step, a), dot(step, b)];
  return (px, py, pz) => {
    const x = px - position[0];
    const y = py - position[1];
    const z = pz - position[2];
    const w = x * c[0] + y * c[1] + z * c[2];
    const u = x * a[0] + y * a[1] + z * a[2] - w * shiftU;
    const v = x * b[0] + y * b[1] + z * b[2] - w * shiftV;
    if (u < 0 || v < 0 || w < 0 || u >= columns - 1 || v >= rows - 1 || w >= planes.length - 1) return NaN;
    const at = (u | 0) + (v | 0) * columns;
    const below = bilinear(slices[w | 0], at, columns, u - (u | 0), v - (v | 0));
    return below + (bilinear(slices[(w | 0) + 1], at, columns, u - (u | 0), v - (v | 0)) - below) * (w - (w | 0));
  };
}

function sharpen(values: Float32Array, columns: number): Float32Array {
  const sharp = values.slice();
  for (let at = columns; at < values.length - columns; at++) {
    sharp[at] +=
      2.5 * (4 * values[at] - values[at - 1] - values[at + 1] - values[at - columns] - values[at + columns]) || 0;
  }
  return sharp;
}

export function rescan(body: Body, plan: Rescan): Scan {
  const { size, pixelMm, stepMm, origin } = plan;
  const [columns, rows, count] = [size[0] / pixelMm, size[1] / pixelMm, size[2] / stepMm].map(Math.floor);
  const [flip, upwards] = [plan.prone ? -1 : 1, plan.feetFirst ? -1 : 1];
  const [rowDirection, columnDirection]: Vector[] = [
    [flip * upwards, 0, 0],
    [0, flip, 0],
  ];
  const planes = Array.from({ length: count }, (_, index): Plane => {
    const corner: Vector = [
      (-rowDirection[0] * (columns - 1) * pixelMm) / 2,
      (-flip * (rows - 1) * pixelMm) / 2,
      upwards * (index - (count - 1) / 2) * stepMm,
    ];
    return { position: add(origin, corner), rowDirection, columnDirection, spacing: [pixelMm, pixelMm] };
  });
  const toSource = ([x, y, z]: Vector): Vector => turned([plan.mirrored ? -x : x, y, z], plan.turn);
  const [across, down] = [rowDirection, columnDirection].map((direction) => toSource(scale(direction, pixelMm)));
  // A thick slice is the mean over its thickness.
  const layers = (stepMm >= 4 ? [-stepMm / 4, stepMm / 4] : [0]).map((mm) => toSource([0, 0, mm]));

  async function read(index: number): Promise<Int16Array> {
    const corner = add(plan.centre, toSource(subtract(planes[index].position, origin)));
    let values: Float32Array = new Float32Array(rows * columns);
    for (const layer of layers) {
      for (let row = 0, at = 0; row < rows; row++) {
        const start = add(add(corner, layer), scale(down, row));
        for (let column = 0; column < columns; column++, at++) {
          const x = start[0] + column * across[0];
          const y = start[1] + column * across[1];
          const z = start[2] + column * across[2];
          values[at] += body(x, y, z) / layers.length;
        }
      }
    }
    if (plan.sharpened) values = sharpen(values, columns);
    const { normal } = new Random(plan.seed + index);
    const pixels = new Int16Array(values.length);
    for (let at = 0; at < values.length; at++) {
      pixels[at] = Number.isNaN(values[at])
        ? plan.padding
        : Math.max(-1024, Math.min(30_000, values[at] + (plan.noiseHu && plan.noiseHu * normal())));
    }
    return pixels;
  }
  return { rows, columns, planes, read };
}
