// Finds what the text of a formula refers to. Nothing here calculates.
import { columnOf, lettersOf } from './area.js';

const LETTER = String.raw`[\p{L}\p{N}_.\\?]`;
const SHEET = String.raw`'(?:[^']|'')+'|(?:\[\d+\])?${LETTER}*(?::${LETTER}+)?`;
const [COLUMN, ROW] = [String.raw`\$?[A-Z]{1,3}`, String.raw`\$?\d+`];
const CELLS = `${COLUMN}${ROW}(?::${COLUMN}${ROW})?|${COLUMN}:${COLUMN}|${ROW}:${ROW}`;
const BRACKETS = String.raw`\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]`;
/** Quoted text is a token too, so that nothing inside it is taken for a reference. */
const TOKEN = new RegExp(
  String.raw`"(?:[^"]|"")*"|(?:((?!${COLUMN}${ROW}:)(?:${SHEET}))!)?(?:(${CELLS})(?!${LETTER}|[(\[])|(${LETTER}+)(${BRACKETS})?|(${BRACKETS}))`,
  'gu',
);

export interface Mention {
  /** Without its quotes. It is missing where the formula means its own sheet. */
  sheet?: string;
  /** Such as `$A$2:$A$9`. */
  cells?: string;
  /** A defined name, a table, a function or a number. */
  word?: string;
  /** The part of a table, such as `[[#This Row],[CT_date]]`. */
  brackets?: string;
}

const unquoted = (sheet: string | undefined): string | undefined =>
  sheet?.replace(/^'(.*)'$/s, '$1').replaceAll("''", "'");

export const mentionsIn = (formula: string): Mention[] =>
  Array.from(formula.matchAll(TOKEN), ([, sheet, cells, word, brackets, bare]) => ({
    sheet: unquoted(sheet),
    cells,
    word,
    brackets: brackets ?? bare,
  }));

/** Rewrites each reference to cells, and leaves the rest of the text as it is. */
export const withCells = (formula: string, rewrite: (cells: string, sheet?: string) => string): string =>
  formula.replace(TOKEN, (token, sheet?: string, cells?: string) =>
    cells ? token.slice(0, -cells.length) + rewrite(cells, unquoted(sheet)) : token,
  );

/** The formula as it reads when it is copied that far down and to the right. */
export const shifted = (formula: string, rows: number, columns = 0): string =>
  withCells(formula, (cells) =>
    cells.replace(/\$?(?:[A-Z]+|\d+)/g, (part) => {
      if (part.startsWith('$')) return part;
      return /\d/.test(part) ? String(Number(part) + rows) : lettersOf(columnOf(part) + columns);
    }),
  );

export const meansOwnRow = (formula: string): boolean => /\[#This Row]|\[@/i.test(formula);
