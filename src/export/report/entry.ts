import type { StackGeometry } from '../../imaging/stacks/stack.js';

/** One stack of a series. Its text is free of names and birth dates. */
export interface Entry {
  /** Counts from 1. The command prints the true path beside it. */
  number: number;
  source: string;
  seriesNumber: number | null;
  description: string;
  scanner: string;
  kernel: string;
  kvp: number | null;
  images: number;
  bytes: number;
  rows: number;
  columns: number;
  geometry: StackGeometry | null;
  range: [min: number, max: number] | null;
  /** Of the range; '' where it is not known. */
  unit: string;
  /** As filed, or as the classifier proposes; '' where it cannot say. */
  label: string;
  className: string;
  /** Why it is not the kind of thing that is filed. */
  setAside: string | null;
  /** The numbers of the entries with which it shares pixels. */
  duplicates: number[];
  /** Whatever makes it an odd one out. */
  marks: Mark[];
  picture: Uint8Array | null;
}

export interface Mark {
  topic: 'unreadable' | 'duplicate' | 'uneven' | 'fault' | 'tilt' | 'values' | 'spacing' | 'kernel';
  text: string;
}

export interface Unreadable {
  source: string;
  cause: string;
}

export const isMarked = ({ marks }: Entry, topic: Mark['topic']): boolean => marks.some((mark) => mark.topic === topic);

export const rounded = (value: number): number => Number(value.toFixed(3));
