// What people and spreadsheets put in the cells of the lab's lists.
import type { Group, Side } from './types.js';

const SIDES: [Side, RegExp][] = [
  ['left', /^(l|lt|left|g|gche|gauche|links)$/],
  ['right', /^(r|rt|right|d|dt|dte|droite?|rechts)$/],
  [
    'both',
    /^(b|both|bilat|bilaterale?|les deux|deux|l r|r l|lr|rl|g d|d g|gd|dg|(gauche|g) (et )?(droite?|d)|(droite?|d) (et )?(gauche|g)|left (and )?right|right (and )?left|beide)$/,
  ],
];
const GROUPS: [Group, RegExp][] = [
  ['P', /^(p|patho|pathologic|pathological|pathologique)$/],
  ['N', /^(n|normale?|saine?|healthy|controle?|ctrl|temoin|kontrolle)$/],
];
/** Marks of doubt or comparison, as in `D?` and `G > D`, which make a cell say less than its words do. */
const HEDGE = /[?¿<>≤≥=≠±~≈→←]|\+\/?-/;

/** Lower-case words without accents or punctuation. */
export const plainWords = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, ' ')
    .trim();

function meaningOf<T>(cell: string, meanings: [T, RegExp][]): T | undefined {
  const plain = plainWords(cell);
  return HEDGE.test(cell) ? undefined : meanings.find(([, words]) => words.test(plain))?.[0];
}

export const sideIn = (cell: string): Side | undefined => meaningOf(cell, SIDES);

export const groupIn = (cell: string): Group | undefined => meaningOf(cell, GROUPS);

/** Undoes what a spreadsheet does to a number: a guard for its zeros, decimals, and marks between thousands. */
export function ippIn(cell: string): string {
  const bare = cell
    .trim()
    .replace(/^="(.*)"$/, '$1')
    .replace(/^['’]/, '');
  const [, first, rest = '', power] = /^(\d)[.,](\d+)e\+(\d+)$/i.exec(bare) ?? [];
  if (rest.length === Number(power)) return first + rest;
  const whole = bare.replace(/^([\d\s.,'’]*\d)[.,]00?$/, '$1');
  return /^\d+$|^[1-9]\d{0,2}([\s.,'’])\d{3}(\1\d{3})*$/.test(whole) ? whole.replace(/\D/g, '') : bare;
}
