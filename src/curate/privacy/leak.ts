/** `unchecked` is what could not be read, and so may hold anything. */
export const LEAK_KINDS = [
  'birth-date',
  'name',
  'identifier',
  'free-text',
  'private',
  'overlay',
  'drawn',
  'unchecked',
] as const;

export type LeakKind = (typeof LEAK_KINDS)[number];

/** What one file holds. It never quotes a value. */
export interface Sign {
  kind: LeakKind;
  /** An attribute's keyword, a group, or a sentence. */
  what: string;
}

export interface Leak extends Sign {
  /** Null where they were not counted. */
  slices: number | null;
}
