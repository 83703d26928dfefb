import type { Plane, Vector } from '../../dicom/geometry.js';

export type { Plane, Vector };

export interface Frame {
  rows: number;
  columns: number;
  /** Null for an image that has no place in space. */
  plane: Plane | null;
  /** Its values are Hounsfield units, which those of a scout, a screenshot or an iodine map are not. */
  isHounsfield: boolean;
  /** What one count of its values is worth: 1, or less in a map. */
  valueStep: number;
  /** Along the normal that points to the head, as reasons give it. Null unless the frames share one grid. */
  positionMm: number | null;
  thicknessMm: number | null;
}

/** Slices are missing between two frames, which are given by their indexes. */
export interface Gap {
  from: number;
  to: number;
  /** The step that was due. */
  usualMm: number;
}

/** What there is to see of a source. */
export interface Images {
  /** Names these images in this order. */
  version: string;
  /** From the head down. */
  frames: Frame[];
  /** They are slices of one grid, and can be cut in other planes. */
  isVolume: boolean;
  gaps: Gap[];
  /** Objects that are in colour, have no pixels or cannot be read. */
  leftOut: number;
}

/** Cubic voxels along the patient's axes. x runs fastest. */
export interface Grid {
  size: Vector;
  origin: Vector;
  voxelMm: number;
}

/** A line in the list of an image's attributes. The line that opens an item of a sequence has only a name. */
export interface Attribute {
  /** As the standard writes it: (0010,0020). */
  tag: string;
  /** The keyword, or '' for an attribute that the dictionary lacks. */
  name: string;
  vr: string;
  /** Several values are joined by backslashes. */
  value: string;
  /** How many sequences it lies in. */
  depth: number;
}

export interface Attributes {
  /** Of the frame. */
  index: number;
  attributes: Attribute[];
  /** The lines past the end of a very long list. */
  leftOut: number;
}
