import type { Header } from '../../dicom/header.js';

export interface Slice {
  path: string;
  header: Header;
}

export interface StackGeometry {
  rows: number;
  columns: number;
  /** Millimetres between rows, then between columns. */
  pixelSpacing: [number, number];
  /** ImageOrientationPatient. */
  orientation: number[];
  sliceThickness: number | null;
  /** Runs of equal steps along the normal, in file order; one run in an evenly spaced stack. */
  steps: { mm: number; count: number }[];
  /** The median step. */
  stepMm: number;
  /** The angle between the slice normal and the line through the positions. */
  tiltDegrees: number;
  degreesFromAxial: number;
}

/** Objects of one series that belong together, in file order. */
export interface Stack<S extends Slice = Slice> {
  slices: S[];
  /** Null for objects that have no place in space. */
  geometry: StackGeometry | null;
  /** Gaps and repeated positions, each a sentence that says where. They hold the stack. */
  faults: string[];
}
