import type { Side } from '../../scase/types.js';

const SIDES = { L: 'left', R: 'right', B: 'both' } as const;

export type SideLetter = keyof typeof SIDES;
export const SIDE_LETTERS = Object.keys(SIDES) as SideLetter[];

export const sideOf = (letter: SideLetter): Side => SIDES[letter];
