// Finds where a list's patients begin and end, and which column says what.
import { groupIn, plainWords, sideIn } from '../../../scase/cells.js';
import { beginsWithNumber, cellsByLook, rowsInLine } from './bare-lines.js';
import { cellsByHeader, checkRepeated, isHeader, topicsOf, type Cells } from './header.js';
import { columnName, filledCells, ListFault, type Row } from './row.js';

export interface Layout {
  /** The rows that may be patients. */
  body: Row[];
  /** The header's cells, if there is one. */
  titles: string[];
  /** Throws where the row does not fit the layout. */
  cellsOf: (row: Row) => Cells;
  ippColumnOf: (row: Row) => number;
  ignored: string[];
  notices: string[];
}

function passedOver(rows: Row[], where: string): string[] {
  const lines = rows.map(({ line }) => line);
  if (lines.length === 0) return [];
  return lines.length === 1
    ? [`Line ${lines[0]} is ${where}, and is passed over.`]
    : [`Lines ${lines[0]} to ${lines.at(-1)} are ${where}, and are passed over.`];
}

/** A column such as `N° patient` may only count the rows, and those numbers belong to strangers. */
function checkNotCounting(title: string, values: (string | undefined)[]): void {
  const isCounting = values.length > 1 && values.every((value, index) => value === String(index + 1));
  if (isCounting && !/ipp|nip/i.test(title))
    throw new ListFault(`only counts its rows in the column "${title}". Give the patient numbers the header IPP.`);
}

function underHeader(rows: Row[], header: Row): Layout {
  const topics = topicsOf(header);
  const below = rows.filter(({ line }) => line > header.line);
  below.filter(isHeader).forEach((again) => checkRepeated(header, again));
  const body = below.filter((row) => !isHeader(row));
  const ippColumn = topics.indexOf('ipp');
  checkNotCounting(
    header.cells[ippColumn]!,
    body.map(({ cells }) => cells[ippColumn]),
  );
  const ignored = header.cells.flatMap((title, column) => {
    // `find` writes the description for people to choose by.
    if (topics[column] || (title === 'Description' && topics.includes('study'))) return [];
    return title || (body.some(({ cells }) => cells[column]) ? `${columnName(column)} (no header)` : []);
  });
  const above = rows.filter(({ line }) => line < header.line);
  const patient = above.find((row) => !row.isHidden && /^\d{5,}(?![\d-])/.test(filledCells(row)[0] ?? ''));
  if (patient)
    throw new ListFault(
      `has a patient's number in line ${patient.line}, above the header in line ${header.line}. Give each table a file of its own.`,
    );
  return {
    ...{ body, ignored, titles: header.cells, notices: passedOver(above, 'above the header') },
    cellsOf: (row) => cellsByHeader(topics, row),
    ippColumnOf: () => ippColumn,
  };
}

/** Words around the list are a greeting or a title, unless they may hold a patient or say something of those below. */
function isTitle(row: Row): boolean {
  const text = filledCells(row).join(' ');
  const subject = plainWords(text).replace(/^(epaules?|cote|groupe?) |s?( shoulders?| side| group)?$/g, '');
  return !row.struck && !beginsWithNumber(row) && !/\d{5}/.test(text) && !sideIn(subject) && !groupIn(subject);
}

function withoutHeader(rows: Row[]): Layout {
  const start =
    rows.some(beginsWithNumber) || rows.some(({ struck }) => struck)
      ? rows.findIndex((row) => !isTitle(row))
      : rows.length;
  const end = Math.max(start, rows.findLastIndex((row) => !isTitle(row)) + 1);
  const [above, body, below] = [rows.slice(0, start), rows.slice(start, end), rows.slice(end)];
  const isWide = (row: Row): boolean => filledCells(row).length > 1;
  const unnamed = (body.length === 0 || body.some(isWide)) && above.find(isWide);
  if (unnamed)
    throw new ListFault(`has no column named IPP, in line ${unnamed.line}. Give the patient numbers that header.`);
  return {
    // Over several lines, a second number is more likely a column of something else.
    body: body.length === 1 ? rowsInLine(body[0]!) : body,
    ...{ titles: [], ignored: [], cellsOf: cellsByLook },
    notices: [...passedOver(above, 'above the first IPP'), ...passedOver(below, 'below the last IPP')],
    ippColumnOf: ({ cells, struck }) => cells.findIndex((cell, column) => cell || struck?.has(column)),
  };
}

export function layoutOf(rows: Row[]): Layout {
  const first = rows.findIndex(isHeader);
  if (first < 0) return withoutHeader(rows);
  // A title may name the IPP too, so the header is the last such row before the numbers.
  const numbers = rows.findIndex((row, index) => index > first && beginsWithNumber(row));
  return underHeader(rows, rows.slice(0, Math.max(numbers, first + 1)).findLast(isHeader)!);
}
