import type { ReviewEntry } from '../../contract.js';

/** The patient who has waited longest first, then by study. */
export function inInboxOrder(all: ReviewEntry[], state: ReviewEntry['state']): ReviewEntry[] {
  const entries = all.filter((entry) => entry.state === state);
  const first = (key: 'ipp' | 'study', entry: ReviewEntry): number =>
    entries.findIndex((other) => other[key] === entry[key]);
  return entries.toSorted((a, b) => first('ipp', a) - first('ipp', b) || first('study', a) - first('study', b));
}
