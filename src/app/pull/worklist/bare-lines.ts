// Without a header the IPP comes first, and a side, a group or a date is known by its look.
import { groupIn, ippIn, sideIn } from '../../../scase/cells.js';
import { readingsOfDay } from '../../../scase/day.js';
import type { Cells } from './header.js';
import { filledCells, type Row } from './row.js';

const BULLET = /^(?:[-–—*•·◦▪●>]\s*|\d{1,3}[.)] (?=\S*\d{4}))?(?:ipp ?:? )?/i;
const FILLER = /^([-–—:]|[ée]paules?|c[oô]t[ée]|shoulders?|side)$/i;
const JOINER = /^(et|and|und|&)$/i;
const LONG_IPP = /^[a-z]*\d{5,}$/i;

/** The cells of a line, less the bullet or number that a mail puts in front of it. */
function bareCells(row: Row): string[] {
  const [first = '', ...rest] = filledCells(row);
  return [first.replace(BULLET, ''), ...rest].filter(Boolean);
}

export const beginsWithNumber = (row: Row): boolean => /\d/.test(ippIn(bareCells(row)[0] ?? '').split(' ')[0]!);

const wordsOf = (cell: string): string[] =>
  cell
    .split(' ')
    .filter((word) => !FILLER.test(word))
    .map((word) => word.replace(/(?<=\d)[:.]$/, ''));

/** 20240312 or 12032024. */
export const mayBeDay = (word: string): boolean =>
  [word, word.replace(/^(\d\d)(\d\d)((?:19|20)\d\d)$/, '$1.$2.$3')].some((text) => readingsOfDay(text).length > 0);

/** One row for each IPP of a line such as `200301 G, 200302 D`. A second number that may be a date is no IPP. */
export function rowsInLine(row: Row): Row[] {
  const words = bareCells(row).flatMap(wordsOf);
  const ipps = words.filter((word) => LONG_IPP.test(word));
  const [first = ''] = ipps;
  const isLikeFirst = (ipp: string): boolean =>
    ipp === first ||
    (ipps.length > 2
      ? ipp.length === first.length || !mayBeDay(ipp)
      : !mayBeDay(ipp) && Math.abs(ipp.length - first.length) <= 1);
  if (ipps.length < 2 || words[0] !== first || !ipps.every(isLikeFirst)) return [row];
  const rows: Row[] = [];
  for (const word of words) {
    if (LONG_IPP.test(word)) rows.push({ ...row, cells: [word] });
    else if (!JOINER.test(word)) rows.at(-1)!.cells.push(word);
  }
  return rows;
}

export function cellsByLook(row: Row): Cells {
  const [first = '', ...others] = bareCells(row);
  const [ipp, ...words] = /^\d+$/.test(ippIn(first)) ? [first] : wordsOf(first);
  const cells: Cells = { ipp };
  for (const cell of [...(sideIn(words.join(' ')) ? [words.join(' ')] : words), ...others]) {
    const topic = sideIn(cell) ? 'side' : groupIn(cell) ? 'group' : /\d[-/.]\d/.test(cell) ? 'date' : null;
    if (!topic || cells[topic])
      throw new Error(
        `It is not clear what "${cell}" is. Put one IPP on each line, or add a header row such as IPP;Side;Note.`,
      );
    cells[topic] = cell;
  }
  return cells;
}
