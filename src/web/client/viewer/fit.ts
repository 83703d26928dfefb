import type { Plane, Vector } from '../../../app/view/types.js';
import { centreOf, dot, moved, screenAxesOf, type Picture } from './space.js';

/** Rightwards and downwards on the screen. */
export type Pair = [number, number];

/** The part of a picture that a pane shows. It does not depend on the pane's size. */
export interface View {
  /** At 1 the picture just fits. */
  zoom: number;
  /** From the picture's centre to the pane's, in millimetres. */
  pan: Pair;
}

export const WHOLE: View = { zoom: 1, pan: [0, 0] };
export const MAX_ZOOM = 32;
const UNPLACED: Plane = { position: [0, 0, 0], rowDirection: [1, 0, 0], columnDirection: [0, 1, 0], spacing: [1, 1] };

/** The point that lies `fixed` millimetres from the pane's centre stays where it is. All the way out is the whole picture. */
export function zoomed(view: View, factor: number, fixed: Pair = [0, 0]): View {
  const zoom = Math.min(MAX_ZOOM, view.zoom * factor);
  if (zoom < 1.001) return WHOLE;
  return { zoom, pan: view.pan.map((mm, n) => mm + fixed[n]! * (1 - view.zoom / zoom)) as Pair };
}

/** Where a picture lies in a pane, in CSS pixels. */
export class Fit {
  readonly plane: Plane;
  readonly perMm: number;
  /** As asked for, but never so far aside that the picture is lost. */
  readonly view: View;
  private readonly axes: [Vector, Vector];
  private readonly centre: Vector;

  constructor(
    readonly picture: Picture,
    readonly width: number,
    readonly height: number,
    { zoom, pan: wanted }: View,
  ) {
    const plane = (this.plane = picture.plane ?? UNPLACED);
    this.axes = screenAxesOf(plane);
    const spans = this.axes.map(
      (axis) =>
        Math.abs(dot(axis, plane.rowDirection)) * picture.columns * plane.spacing[1] +
        Math.abs(dot(axis, plane.columnDirection)) * picture.rows * plane.spacing[0],
    ) as Pair;
    const pan = spans.map((span, n) => Math.max(-span / 2, Math.min(span / 2, wanted[n]!))) as Pair;
    this.view = { zoom, pan };
    this.centre = moved(moved(centreOf(picture, plane), this.axes[0], pan[0]), this.axes[1], pan[1]);
    this.perMm = zoom * Math.min(width / spans[0], height / spans[1]);
  }

  step(direction: Vector, mm = 1): Pair {
    return this.axes.map((axis) => dot(direction, axis) * mm * this.perMm) as Pair;
  }

  onScreen(point: Vector): Pair {
    const [x, y] = this.step(moved(point, this.centre, -1));
    return [x + this.width / 2, y + this.height / 2];
  }

  inPatient(x: number, y: number): Vector {
    const [right, down] = this.fromCentre(x, y);
    return moved(moved(this.centre, this.axes[0], right), this.axes[1], down);
  }

  /** The value of the pixel at a point of the plane, or undefined beside the picture. */
  valueAt(point: Vector): number | undefined {
    const { rows, columns, values } = this.picture;
    const { position, rowDirection, columnDirection, spacing } = this.plane;
    const offset = moved(point, position, -1);
    const column = Math.round(dot(offset, rowDirection) / spacing[1]);
    const row = Math.round(dot(offset, columnDirection) / spacing[0]);
    return row >= 0 && row < rows && column >= 0 && column < columns ? values[row * columns + column] : undefined;
  }

  zoomedAt(x: number, y: number, factor: number): View {
    return zoomed(this.view, factor, this.fromCentre(x, y));
  }

  draggedBy(right: number, down: number): View {
    const { zoom, pan } = this.view;
    return { zoom, pan: [pan[0] - right / this.perMm, pan[1] - down / this.perMm] };
  }

  private fromCentre(x: number, y: number): Pair {
    return [(x - this.width / 2) / this.perMm, (y - this.height / 2) / this.perMm];
  }
}
