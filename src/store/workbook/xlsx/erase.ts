import { peekShared } from './fold.js';
import type { Package } from './package.js';
import { dropRemarks } from './remarks.js';
import { hasFormula, Worksheet } from './sheet.js';
import { calculateOnOpening } from './stale.js';
import { add, cellsIn, child, children, drop, ensure, type Element } from './xml.js';

/** A hidden name in the workbook. It outlives the index, and spreadsheets that drop empty rows when they save. */
const LAST_ERASED = 'shoulderdb_last_erased_row';
const BEFORE_NAMES = ['sheets', 'functionGroups', 'externalReferences'];

const markIn = (book: Package): Element | undefined =>
  children(child(book.read(book.workbookPart), 'definedNames')).find((one) => one.getAttribute('name') === LAST_ERASED);

export const lastErasedRow = (book: Package): number => Number(markIn(book)?.textContent) || 0;

/** A single letter names no one, and a short text is part of too many others. */
const repeats = (result: string, text: string): boolean =>
  text.length > 3 ? result.includes(text) : text.length > 1 && result === text;

/** Formulas on any sheet keep a copy of their result, and shared strings outlive their cells. */
function dropCopies(book: Package, erased: Set<string>): void {
  const used = new Set<number>();
  for (const { part } of book.sheets()) {
    const sheet = new Worksheet(book, part);
    const cells = [...sheet.rows.values()].flatMap((row) => {
      const shared = peekShared(row);
      shared?.forEach((n) => used.add(n));
      return shared ? [] : cellsIn(row);
    });
    for (const cell of cells) {
      const result = hasFormula(cell) ? sheet.textOf(cell) : '';
      if (result && [...erased].some((text) => repeats(result, text))) sheet.forgetResult(cell);
      if (cell.getAttribute('t') === 's') used.add(Number(child(cell, 'v')?.textContent));
    }
  }
  const part = book.partOf('sharedStrings');
  if (!part) return;
  book.edit(part).removeAttribute('count');
  // Emptied, not deleted: cells find their string by its position.
  for (const item of children(book.read(part), 'si').filter((_, n) => !used.has(n))) {
    children(item).forEach(drop);
    add(item, 't');
  }
}

/** Blanks rows where they stand. */
export function eraseRows(book: Package, sheet: Worksheet, rows: number[]): void {
  if (rows.length === 0) return;
  const erased = new Set<string>();
  for (const row of rows) sheet.noteChanged(row);
  for (const cell of rows.flatMap((row) => [...sheet.cells(row).values()])) {
    erased.add(sheet.textOf(cell));
    // The first cell of a formula that was filled down holds it for the other rows too.
    if (child(cell, 'f')?.getAttribute('ref')?.includes(':')) sheet.forgetResult(cell);
    else sheet.clear(cell);
  }
  dropCopies(book, erased);
  dropRemarks(book, sheet.part, rows);
  const last = Math.max(lastErasedRow(book), ...rows);
  const workbook = book.edit(book.workbookPart);
  const names = ensure(workbook, 'definedNames', BEFORE_NAMES);
  (markIn(book) ?? add(names, 'definedName', { name: LAST_ERASED, hidden: '1' })).textContent = String(last);
  calculateOnOpening(book);
}
