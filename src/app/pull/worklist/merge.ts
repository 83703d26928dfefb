import { ippKey } from '../../../scase/ipp.js';
import type { Ask } from '../../../store/index/job-types.js';

/** Asks that would fetch the same studies. */
export const keyOfAsk = ({ ipp, dates, studyUid }: Ask): string =>
  JSON.stringify([ippKey(ipp), dates?.from, dates?.to, studyUid]);

/** One ask for each patient and span of dates, or study. A row for each side asks for both. */
export function mergeAsks(asks: Ask[]): Ask[] {
  const merged = new Map<string, Ask>();
  for (const ask of asks) {
    const earlier = merged.get(keyOfAsk(ask)) ?? ask;
    const wish = { ...earlier.wish, ...ask.wish };
    if (earlier.wish.side && earlier.wish.side !== wish.side) wish.side = 'both';
    if (earlier.wish.note && earlier.wish.note !== wish.note) wish.note = `${earlier.wish.note}; ${wish.note}`;
    merged.set(keyOfAsk(ask), { ...earlier, wish });
  }
  return [...merged.values()];
}
