import { parse } from 'csv-parse/sync';
import { isHeader } from './header.js';
import { cleanCell, ListFault, MAX_LINES, TOO_MANY_ROWS, type Row, type Table } from './row.js';

const DELIMITERS = [';', '\t', ',', '|'];
/** Enough for as many IPPs as a list may have, all on one line. */
const LONGEST_LINE = 400_000;
/** A cell in quotes, which may run over lines; a line's end; or some text. */
const PIECE = /(?<![^\n;,\t| ])"[^"]*"|\n|[^\s;,|"][^\n"]*/g;

/** Refuses a text of too many rows, without parsing it. */
export function checkLength(text: string): void {
  let [count, lineStart, isFilled] = [0, 0, false];
  for (const { 0: piece, index } of text.matchAll(PIECE)) {
    if (index + piece.length - lineStart > LONGEST_LINE)
      throw new ListFault('has a line that is too long. Put one IPP on each line, and split the list.');
    if (piece === '\n') [lineStart, isFilled] = [index, false];
    else if (!isFilled && piece !== '""') [count, isFilled] = [count + 1, true];
    if (count > MAX_LINES) throw new ListFault(TOO_MANY_ROWS);
  }
}

function split(text: string, delimiter: string): Row[] {
  const options = { delimiter, relax_column_count: true, relax_quotes: true, ltrim: delimiter !== '\t' };
  let records: { record: string[]; info: { lines: number } }[];
  try {
    records = parse(text, { ...options, skip_empty_lines: true, info: true }) as unknown as typeof records;
  } catch (cause) {
    const { lines } = cause as { lines?: number };
    throw new ListFault(`cannot be read: a quotation mark is never closed. Check the quotes up to line ${lines}.`, {
      cause,
    });
  }
  return records
    .map(({ record, info }) => ({
      line: info.lines - record.join('').split('\n').length + 1,
      cells: record.map(cleanCell),
    }))
    .filter(({ cells }) => cells.some(Boolean));
}

/** The delimiters that the text holds, with that of the most lines first. */
function likelyDelimiters(text: string): string[] {
  const lines = text.split('\n', 200).map((line) => line.replace(/"[^"]*"/g, ''));
  const share = (delimiter: string): number => lines.filter((line) => line.includes(delimiter)).length;
  return DELIMITERS.filter((delimiter) => share(delimiter) > 0).sort((a, b) => share(b) - share(a));
}

/** The text as rows, split at the likeliest delimiter that shows a header. */
export function textTable(whole: string): Table {
  checkLength(whole);
  const notices: string[] = [];
  let [line, counted] = [1, 0];
  const text = whole
    .replace(/^#+((?: (?!ipp)|\d{5}).*)?$/gim, (comment: string, _: unknown, index: number) => {
      line += whole.slice(counted, index).split('\n').length - 1;
      counted = index;
      if (/\d{5}/.test(comment)) notices.push(`Line ${line} begins with #, and is passed over.`);
      return '';
    })
    .replace(/^sep=.$/im, '')
    // A spreadsheet may save a million empty rows, which are slow to parse.
    .replace(/^[ \t;,|]+$/gm, '')
    .trimEnd();
  const [first = ';', ...others] = likelyDelimiters(text);
  const likeliest = split(text, first);
  for (const delimiter of likeliest.some(isHeader) ? [] : others) {
    const rows = split(text, delimiter);
    if (rows.some(isHeader)) return { rows, notices };
  }
  return { rows: likeliest, notices };
}
