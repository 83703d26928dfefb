import type { Plane, Vector } from '../../dicom/geometry.js';

export type { Plane, Vector };

export interface Frame {
  rows: number;
  columns: number;
  /** Null for an image that has no place in space. */
  plane: Plane | null;
  /** Its values are Hounsfield units, which those of a scout, a screenshot or an iodine map are not. */
  isHounsfield: boolean;
}

/** What there is to see of a source. */
export interface Images {
  /** Names these images in this order. */
  version: string;
  /** From the head down. */
  frames: Frame[];
  /** They are slices of one grid, and can be cut in other planes. */
  isVolume: boolean;
  /** Objects that are in colour, have no pixels or cannot be read. */
  leftOut: number;
}

/** Cubic voxels along the patient's axes. x runs fastest. */
export interface Grid {
  size: Vector;
  origin: Vector;
  voxelMm: number;
}
