import type { Case, Side, Sides } from '../types.js';

export type OneSide = 'left' | 'right';

export const EACH_SIDE: OneSide[] = ['left', 'right'];

export function isOneSide(sides: Sides | null | undefined): sides is OneSide {
  return sides === 'left' || sides === 'right';
}

export function opposite(side: OneSide): OneSide {
  return side === 'left' ? 'right' : 'left';
}

/** Every shoulder of `part` is in `whole`. */
export function covers(whole: Sides | null, part: Side): boolean {
  return whole === 'both' || whole === part;
}

/** The two have a shoulder in common. */
export function overlaps(a: Sides | null, b: Sides | null): boolean {
  return EACH_SIDE.some((side) => covers(a, side) && covers(b, side));
}

/** All the shoulders named, or null if there are none. */
export function union(all: (Sides | null)[]): Side | null {
  const [first, second] = EACH_SIDE.filter((side) => all.some((sides) => covers(sides, side)));
  return second ? 'both' : (first ?? null);
}

/** A case in group P is one shoulder, so there the index's "both" stands for an adopted case that names none. */
export const knownSideOf = ({ group, side }: Pick<Case, 'group' | 'side'>): Side | null =>
  group === 'P' && side === 'both' ? null : side;
