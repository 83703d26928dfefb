import type { Stack, StackGeometry } from '../imaging/stacks/stack.js';
import type { Scan } from '../imaging/volume/scan.js';
import type { Case, SeriesClass } from '../scase/types.js';
import type { Crop } from './crop.js';

/** One CT folder, or one shoulder of it, on its way out. */
export interface Subject {
  /** The tree's secret key. */
  key: Uint8Array;
  /** As the index has it. Nothing of it but group, side and sex may be written. */
  scase: Case;
  /** The same for one case in every export. */
  pseudonym: string;
  label: string;
  /** Null for an adopted series whose class is not known. */
  seriesClass: SeriesClass | null;
  /** The files as they are in the tree, in slice order. An adopted series' files may hold anything. */
  stack: Stack & { geometry: StackGeometry };
  /** The values to write: the stack's own, or resampled. */
  scan: Scan;
  isResampled: boolean;
  /** The part of the stack that `scan` holds, if not all. */
  crop?: Crop;
  mayShowHead?: boolean;
  /** The search for drawn text was skipped. */
  isDrawnOverruled?: boolean;
}

/** Where files go. Names are relative, with forward slashes. One file is written at a time. */
export interface Sink {
  write(name: string, content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void>;
}

export const nameOf = ({ pseudonym, label, crop }: Subject): string =>
  `CT-${pseudonym}-${label}${crop ? `-${crop.side}` : ''}`;

/** `<pseudonym>/CT-<pseudonym>-<label>`: a folder for DICOM, and the start of a file name for the rest. */
export const stemOf = (subject: Subject): string => `${subject.pseudonym}/${nameOf(subject)}`;
