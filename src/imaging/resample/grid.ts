import { pairsOf, runsOf } from '../../common/lists.js';
import { median, quantile } from '../../common/statistics.js';
import { dot, normalOf, scale, subtract, type Vector } from '../../dicom/geometry.js';
import { SAME_POSITION_MM } from '../stacks/tolerances.js';
import type { Scan } from '../volume/scan.js';

const [MAX_VOXELS, MAX_SIDE] = [2 ** 30, 8192];
/** Voxels this many times the source's are averaged from several samples. */
const COARSE_RATIO = 1.5;
const FINE_STEP_QUANTILE = 0.1;
const SLACK = 1e-3;

/** A source slice. `at` is in millimetres along the normal, as are `below` and `above`, its neighbours' or its own. */
export interface Level {
  index: number;
  position: Vector;
  at: number;
  below: number;
  above: number;
}

export interface Source {
  scan: Scan;
  normal: Vector;
  /** Along the normal, one for each position. */
  levels: Level[];
  /** A move's dot product with these is in columns and rows. A move along the table's travel is none. */
  toColumns: Vector;
  toRows: Vector;
}

export interface Axis {
  /** The first voxel's centre. */
  start: number;
  mm: number;
  count: number;
  /** Each voxel is the mean of this many samples, `pitch` apart. */
  samples: number;
  pitch: number;
}

export type Grid = [Axis, Axis, Axis];

const byAxis = <T>(make: (axis: 0 | 1 | 2) => T): [T, T, T] => [make(0), make(1), make(2)];

export function sourceOf(scan: Scan): Source {
  const plane = scan.planes[0]!;
  const normal = normalOf(plane);
  const placed = scan.planes
    .map(({ position }, index) => ({ index, position, at: dot(position, normal) }))
    .sort((a, b) => a.at - b.at);
  const distinct = runsOf(placed, (run, next) => next.at - run[0]!.at <= SAME_POSITION_MM).map((run) => run[0]!);
  const levels = distinct.map((level, n) => ({
    ...level,
    below: (distinct[n - 1] ?? level).at,
    above: (distinct[n + 1] ?? level).at,
  }));
  const moves = pairsOf(levels).map(([from, to]) => scale(subtract(to.position, from.position), 1 / (to.at - from.at)));
  const travel =
    moves.length > 0
      ? byAxis((axis) =>
          median(
            moves.map((move) => move[axis]),
            'down',
          ),
        )
      : normal;
  const perPixel = (direction: Vector, mm: number): Vector =>
    scale(subtract(direction, scale(normal, dot(travel, direction))), 1 / mm);
  return {
    scan,
    normal,
    levels,
    toColumns: perPixel(plane.rowDirection, plane.spacing[1]),
    toRows: perPixel(plane.columnDirection, plane.spacing[0]),
  };
}

function axisOver({ scan, normal, levels }: Source, axis: 0 | 1 | 2, mm: number): Axis {
  const { rowDirection, columnDirection, spacing } = scan.planes[0]!;
  const sides = [
    rowDirection[axis] * spacing[1] * (scan.columns - 1),
    columnDirection[axis] * spacing[0] * (scan.rows - 1),
  ];
  const origins = levels.map(({ position }) => position[axis]);
  const from = sides.reduce((sum, side) => sum + Math.min(0, side), Math.min(...origins));
  const span = sides.reduce((sum, side) => sum + Math.max(0, side), Math.max(...origins)) - from;

  const steps = pairsOf(levels).map(([lower, upper]) => upper.at - lower.at);
  const step = steps.length > 0 ? quantile(steps, FINE_STEP_QUANTILE, 'down') : Infinity;
  const ratio =
    mm *
    Math.max(
      ...[rowDirection[axis] / spacing[1], columnDirection[axis] / spacing[0], normal[axis] / step].map(Math.abs),
    );
  const pitch = ratio > COARSE_RATIO ? mm / Math.ceil(ratio - SLACK) : mm;
  const fitting = Math.floor(span / pitch + SLACK) + 1;
  const samples = Math.min(fitting, Math.round(mm / pitch));
  const count = Math.floor(fitting / samples);
  // Averaged voxels are centred on the source, so that none reaches past it.
  return { start: pitch === mm ? from : from + (span - (count - 1) * mm) / 2, mm, count, samples, pitch };
}

/** The box around the source, along the patient's axes. */
export function gridOver(source: Source, mm: Vector): Grid {
  const grid = byAxis((axis) => axisOver(source, axis, mm[axis]));
  const counts = grid.map(({ count }) => count);
  if (counts.every((count) => count <= MAX_SIDE) && counts.reduce((a, b) => a * b) <= MAX_VOXELS) return grid;
  throw new Error(
    `A grid of ${counts.join(' x ')} voxels is past the limit of ${MAX_VOXELS / 2 ** 29} GiB, or ${MAX_SIDE} voxels a side. Give --resample a larger size.`,
  );
}
