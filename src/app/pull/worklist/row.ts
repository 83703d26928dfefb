// A list as its author sees it, before any cell has been given a meaning.

export const MAX_ROWS = 20_000;
/** Leaves room for a title, a header and a footer. A file with more is refused before it is parsed. */
export const MAX_LINES = MAX_ROWS + 100;
export const TOO_MANY_ROWS = `has more than ${MAX_ROWS} rows. Split it.`;
/** Stands where a program has written a formula and no spreadsheet has worked it out yet. */
export const NO_RESULT = '#NO-RESULT';

/** A fault of the whole list. Its message completes a sentence that begins with the list's name. */
export class ListFault extends Error {}

export interface Row {
  line: number;
  /** The text of each cell, less what is struck through. */
  cells: string[];
  isHidden?: boolean;
  /** The text that is struck through, by column. */
  struck?: Map<number, string>;
}

export interface Table {
  /** Only the rows that hold something. */
  rows: Row[];
  /** What has been passed over so far. */
  notices: string[];
}

export const cleanCell = (cell: string): string =>
  cell
    .replace(/\p{Cf}/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();

export const filledCells = ({ cells }: Row): string[] => cells.filter(Boolean);

/** A column's letters in a spreadsheet, where 0 is A. */
export const columnName = (index: number): string =>
  (index >= 26 ? columnName(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
